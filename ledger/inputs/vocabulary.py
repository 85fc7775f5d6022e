"""The names by which users know our tables, columns and keywords, in English and French.

Names are compared in a normalised form, so "Valuation Date" and "valuation_date" are one name. The synonyms here hold
in every table that has the column or the keyword. A synonym that holds in one table only stands with that table.
"""

import re
import unicodedata
from functools import cache, lru_cache

from ledger.inputs.schema import Column, Table

_LONGEST_NAME = 300  # a longer cell is no name, and is not worth normalising to its end

_COLUMN_SYNONYMS = {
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
_KEYWORD_SYNONYMS = {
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
    "write_off": "write offs, written off, bad debt, bad debts, creance irrecouvrable, creances irrecouvrables",
    "new_business": "nb, affaires nouvelles, nouvelles affaires",
    "non_financial": "non financier, non financiere",
    "financial": "financier, financiere",
    "onerous": "deficitaire, onereux",
    "cumulative": "cumule",
}
_PAYMENTS = "payment|paiement|reglement|transaction|invoice|facture|receipt|quittance"
_DETAILS = "contract|policy|contrat|police|modelpoint|mp|claim|sinistre|schaden|vehicle|vehicule"
_NUMBERED = "id|no|nr|num|number|numero|ref|reference"


def _numbering(things: str) -> str:
    return rf"(?:{things})(?:{_NUMBERED})|(?:{_NUMBERED}|n)(?:de|du)?(?:{things})"


_PAYMENT_COLUMN = re.compile(_numbering(_PAYMENTS))
_DETAIL_COLUMN = re.compile(
    rf"{_numbering(f'{_DETAILS}|{_PAYMENTS}|dossier|risk|item|endorsement|avenant')}|{_DETAILS}|"
    r"registration|immatriculation|vin"
)
_CURRENCY_COLUMN = re.compile(
    r"(?:transaction|txn|payment|claim|policy|amount|document)?(?:currency|ccy)(?:code)?|curr?|devise|monnaie|wahrung"
)
_SCALE_COLUMNS = ("scale", "echelle", "multiplier")
_UNIT_COLUMNS = ("unit", "units", "unite", "per")
_TOTALS = re.compile(
    r"(?:grand|sub|sous)?tot(?:als?|aux)|totalgeneral|tot|sum|somme|ensemble|cumul|"
    r"(?:zwischen|gesamt)?summe|(?:ins)?gesamt|gesamtergebnis"
)


@lru_cache(4096)
def normalise(text: str) -> str:
    """A header or keyword without its case, accents, spacing and punctuation."""
    decomposed = unicodedata.normalize("NFKD", text[:_LONGEST_NAME])
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    return re.sub(r"[\W_]+", "", unaccented.lower())


def _spellings(*lists: str) -> list[str]:
    return [normalise(name) for names in lists for name in names.split(",") if name]


def is_detail(header: str) -> bool:
    """Whether a column is finer than a group, so that rows which differ only in it are added up without remark."""
    return bool(_DETAIL_COLUMN.fullmatch(normalise(header)))


@lru_cache(4096)
def is_unit_column(header: str) -> bool:
    """Whether a column that a table does not have says what each row's amounts are in."""
    return is_currency_column(header) or normalise(header) in (*_SCALE_COLUMNS, *_UNIT_COLUMNS)


def is_currency_column(header: str) -> bool:
    return bool(_CURRENCY_COLUMN.fullmatch(normalise(header)))


def is_scale_column(header: str) -> bool:
    return normalise(header) in _SCALE_COLUMNS


def numbers_payments(header: str) -> bool:
    return bool(_PAYMENT_COLUMN.fullmatch(normalise(header)))


def is_total(label: str) -> bool:
    return bool(_TOTALS.fullmatch(normalise(label)))


def table_names(table: Table) -> list[str]:
    return _spellings(table.name, table.synonyms)


@cache
def column_names(table: Table) -> dict[str, str]:
    """The column that each spelling means. A column's own name wins over another's synonym."""
    synonyms = {
        spelling: column.name
        for column in table.columns
        for spelling in _spellings(column.synonyms, _COLUMN_SYNONYMS.get(column.name, ""))
    }
    return synonyms | {normalise(column.name): column.name for column in table.columns}


@cache
def last_resorts(table: Table) -> dict[str, str]:
    return {spelling: column.name for column in table.columns for spelling in _spellings(column.last_resorts)}


@cache
def keywords(column: Column) -> dict[str, str]:
    """The choice that each spelling means. A choice's own name wins over another's synonym."""
    synonyms = {
        spelling: choice for choice in column.choices for spelling in _spellings(_KEYWORD_SYNONYMS.get(choice, ""))
    }
    return synonyms | {normalise(choice): choice for choice in column.choices}
