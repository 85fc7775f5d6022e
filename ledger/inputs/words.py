"""The usual English and French names for columns and keywords."""

from functools import cache

from ledger.inputs.schema import Column, Table, normalise

_COLUMNS = {
    "group": "group name, group id, group of contracts, goc, gic, unit of account, groupe, groupe de contrats",
    "portfolio": "portefeuille",
    "model": "measurement model, modele, modele de mesure, methode",
    "side": "issued or held, sens",
    "currency": "ccy, currency code, devise, monnaie",
    "recognition_date": "recognition, initial recognition, inception date, date de comptabilisation, "
    "date de comptabilisation initiale, date de reconnaissance",
    "coverage_start": "coverage start date, debut de couverture, debut couverture, date de debut de couverture",
    "coverage_end": "coverage end date, fin de couverture, fin couverture, date de fin de couverture",
    "curve": "curve name, yield curve, discount curve, courbe, courbe de taux, courbe des taux",
    "cohort": "cohorte",
    "profitability": "profitabilite, rentabilite",
    "valuation_date": "valuation, val date, as at, as of, reporting date, date d'evaluation, date evaluation, "
    "date de valorisation, date d'arrete, date de calcul, date d'inventaire",
    "step": "etape",
    "kind": "type, cash flow type, flow type, nature, type de flux, nature du flux",
    "date": "payment date, cash flow date, transaction date, period, date de paiement, date du flux, date de flux, "
    "date de reglement, periode",
    "month": "projection month, mois",
    "incurred": "incurred date, accident date, loss date, date of loss, survenance, date de survenance",
    "amount": "value, montant, valeur",
    "reference": "ref",
    "term": "maturity, tenor, maturity years, term years, maturite, echeance, terme, duree",
    "rate": "spot rate, spot, yield, taux, taux spot, taux zero coupon",
    "held_group": "treaty, traite, groupe cede",
    "underlying_group": "underlying, groupe sous-jacent, sous-jacent",
    "share": "quota, quote-part, part, taux de cession",
    "contract": "contract id, contract number, policy, policy id, policy number, contrat, police, numero de police",
    "issue_date": "date d'emission, date de souscription",
    "start_date": "start, effective date, inception date, date d'effet, date de debut",
    "end_date": "end, expiry, expiry date, date d'echeance, date de fin",
    "cancellation_date": "cancellation, cancelled, date de resiliation, resiliation",
    "accident_period": "accident year, accident quarter, origin, annee de survenance, exercice de survenance",
    "pattern": "cadence",
    "ultimate": "charge ultime, ultime",
    "loss_ratio": "expected loss ratio, s/p, ratio s/p",
}
_KEYWORDS = {
    "yes": "y, true, 1, oui, o, vrai",
    "no": "n, false, 0, non, faux",
    "GMM": "BBA, general, general model, general measurement model, building block approach, modele general, MGE",
    "VFA": "variable fee approach",
    "PAA": "premium allocation approach, MRP",
    "issued": "direct, gross, emis",
    "held": "reinsurance held, ceded, detenu, cede",
    "defer": "deferred, differe",
    "premium": "premiums, prime, primes, cotisation, cotisations",
    "claim": "claims, benefit, benefits, sinistre, sinistres, prestation, prestations",
    "expense": "expenses, expensed, frais, frais de gestion, depense, depenses",
    "acquisition": "acquisition cost, acquisition costs, acquisition cash flows, frais d'acquisition",
    "investment_component": "investment components, ndic, composante d'investissement, composante investissement, "
    "composant investissement",
    "risk_adjustment": "ra, ajustement pour risque, ajustement au titre du risque, ajustement de risque",
    "coverage_units": "coverage unit, cu, unites de couverture, unite de couverture",
    "guarantee_value": "tvog, tvfog, valeur des garanties",
    "ceding_commission": "reinsurance commission, commission de reassurance",
    "reserve": "mathematical reserve, provision mathematique, pm",
    "underlying_return": "rendement des sous-jacents",
    "investment_income": "produits financiers, produits des placements",
    "other_expense": "other expenses, autres charges, autres frais",
    "new_business": "nb, affaires nouvelles, nouvelles affaires",
    "non_financial": "non financier, non financiere",
    "financial": "financier, financiere",
    "onerous": "deficitaire, onereux",
    "cumulative": "cumule",
}
# Finer than a group: rows that differ only in these are added up.
DETAIL = {normalise(word) for word in (_COLUMNS["contract"] + ", contract, model point, model point id, mp").split(",")}
TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "totaux", "totalgeneral", "soustotal", "somme"}


def _spellings(name: str, *synonyms: str) -> list[str]:
    return [normalise(word) for words in (name, *synonyms) for word in words.split(",") if word]


@cache
def column_names(table: Table) -> dict[str, str]:
    names = {
        word: column.name
        for column in table.columns
        for word in _spellings(column.name, column.synonyms, _COLUMNS.get(column.name, ""))
    }
    return names | {normalise(column.name): column.name for column in table.columns}


@cache
def keywords(column: Column) -> dict[str, str]:
    words = {word: choice for choice in column.choices for word in _spellings(choice, _KEYWORDS.get(choice, ""))}
    return words | {normalise(choice): choice for choice in column.choices}


def table_names(table: Table) -> list[str]:
    return _spellings(table.name, table.synonyms)
