"""What lines, columns and reports are called, in English and French, and which lines add up to which."""

from projections.accounts import BELOW_SERVICE, SERVICE_LINES

LANGUAGES = ("en", "fr")
_TABLE = """
balances | Carrying amounts | Valeurs comptables
income | Income statement | Compte de résultat
trial-balance | Trial balance | Balance générale
position | Statement of financial position | État de la situation financière
profit-or-loss | Statement of profit or loss and OCI | État du résultat net et des autres éléments du résultat global
lrc-lic | Remaining coverage and incurred claims | Couverture restante et sinistres survenus
components | Measurement components | Composantes de l'évaluation
revenue-note | Analysis of insurance revenue | Analyse des produits des activités d'assurance
new-business | Contracts recognised in the period | Contrats comptabilisés dans la période
csm-release | Expected release of the CSM | Comptabilisation attendue de la MSC
acquisition-assets | Assets for acquisition cash flows | Actifs au titre des frais d'acquisition
finance-note | Finance income or expenses | Produits financiers ou charges financières
transition | CSM and revenue by transition approach | MSC et produits par méthode de transition
curves | Discount rates | Taux d'actualisation
claims-development | Claims development | Développement des sinistres
maturity | Maturity of undiscounted net cash outflows | Échéancier des sorties nettes non actualisées
analysis-of-change | Analysis of change | Analyse des variations
sensitivity | Sensitivities | Sensibilités
shocks | Rates move neither assets nor underlying items. | Les taux ne modifient ni actifs ni sous-jacents.
contents | Contents | Sommaire
checks | Checks | Contrôles
charts | Charts | Graphiques
issued | Contracts issued | Contrats émis
held | Reinsurance held | Réassurance détenue
units | |
thousands | thousands | milliers
millions | millions | millions
pv_remaining | Present value of future cash flows | Valeur actuelle des flux futurs
ra_remaining | Risk adjustment | Ajustement au titre du risque
csm | Contractual service margin | Marge sur services contractuels
paa_remaining | Premium allocation approach | Méthode de la répartition des primes
lrc | Liability for remaining coverage | Passif au titre de la couverture restante
loss_component | Loss component | Élément de perte
of_which_loss | of which loss component | dont élément de perte
pv_incurred | Incurred claims: present value | Sinistres survenus : valeur actuelle
ra_incurred | Incurred claims: risk adjustment | Sinistres survenus : ajustement au titre du risque
lic | Liability for incurred claims | Passif au titre des sinistres survenus
total | Total | Total
acquisition_asset | Acquisition asset | Actif au titre des frais d'acquisition
insurance_revenue | Insurance revenue | Produits des activités d'assurance
csm_release | of which CSM released | dont MSC comptabilisée en résultat
insurance_service_expenses | Insurance service expenses | Charges afférentes aux activités d'assurance
onerous_losses | of which losses on onerous groups | dont pertes sur groupes déficitaires
reinsurance_premiums | Allocation of reinsurance premiums | Répartition des primes de réassurance
reinsurance_recoveries | Amounts recovered from reinsurers | Montants recouvrés auprès des réassureurs
insurance_service_result | Insurance service result | Résultat des activités d'assurance
insurance_finance | Insurance finance income or expenses | Produits ou charges financiers d'assurance
reinsurance_finance | Reinsurance finance income or expenses | Produits ou charges financiers de réassurance
investment_income | Investment income | Produits des placements
other_expenses | Other expenses | Autres charges
exchange_differences | Exchange differences | Écarts de change
profit | Profit before tax | Résultat avant impôt
oci | Other comprehensive income | Autres éléments du résultat global
comprehensive_income | Total comprehensive income | Résultat global
insurance_assets | Insurance contract assets | Actifs au titre des contrats d'assurance
reinsurance_assets | Reinsurance contract assets | Actifs au titre des contrats de réassurance
insurance_liabilities | Insurance contract liabilities | Passifs au titre des contrats d'assurance
reinsurance_liabilities | Reinsurance contract liabilities | Passifs au titre des contrats de réassurance
net_liability | Net liability | Passif net
remaining | Remaining coverage, without loss component | Couverture restante, hors élément de perte
present_value | Present value of future cash flows | Valeur actuelle des flux futurs
risk_adjustment | Risk adjustment | Ajustement au titre du risque
opening | Opening balance | Solde d'ouverture
opening_assets | of which portfolios that are assets | dont portefeuilles à l'actif
opening_liabilities | of which portfolios that are liabilities | dont portefeuilles au passif
closing_assets | of which portfolios that are assets | dont portefeuilles à l'actif
closing_liabilities | of which portfolios that are liabilities | dont portefeuilles au passif
take_on | Taken on against equity | Repris en contrepartie des capitaux propres
revenue | Insurance revenue | Produits des activités d'assurance
incurred | Incurred claims and other expenses | Sinistres survenus et autres charges
amortisation | Acquisition costs amortised | Amortissement des frais d'acquisition
losses | Losses on onerous groups, and reversals | Pertes sur groupes déficitaires et reprises
past_service | Changes that relate to past service | Variations liées aux services passés
default_risk | Changes in non-performance risk | Variations du risque de non-exécution
service_result | Insurance service result | Résultat des activités d'assurance
investment | Investment components | Composants investissement
finance | Finance income or expenses | Produits financiers ou charges financières
exchange | Exchange differences | Écarts de change
premiums | Premiums received | Primes reçues
acquisition_paid | Acquisition costs paid | Frais d'acquisition payés
claims_paid | Claims and other expenses paid | Sinistres et autres charges payés
cash_flows | Cash flows | Flux de trésorerie
asset | Acquisition asset derecognised | Décomptabilisation de l'actif de frais d'acquisition
acquired | Acquired | Acquisitions
derecognition | Derecognised | Décomptabilisations
closing | Closing balance | Solde de clôture
csm_recognised | CSM recognised for service provided | MSC comptabilisée pour les services fournis
risk_release | Change in the risk adjustment | Variation de l'ajustement au titre du risque
experience | Experience adjustments | Ajustements liés à l'expérience
current_service | Changes that relate to current service | Variations liées aux services courants
new_business | Contracts first recognised | Contrats comptabilisés initialement
estimates | Changes in estimates that adjust the CSM | Changements d'estimations ajustant la MSC
future_service | Changes that relate to future service | Variations liées aux services futurs
expected_claims | Expected claims and expenses | Sinistres et charges attendus
loss_out_of_revenue | Allocated to the loss component | Affectation à l'élément de perte
premium_experience | Premium experience and other amounts | Écarts d'expérience sur primes et autres montants
acquisition_recovery | Recovery of acquisition costs | Recouvrement des frais d'acquisition
paa_revenue | Under the premium allocation approach | Selon la méthode de la répartition des primes
outflows | Present value of claims and other outflows | Valeur actuelle des sinistres et autres sorties
acquisition | Acquisition costs | Frais d'acquisition
inflows | Present value of inflows | Valeur actuelle des entrées
loss | Loss at recognition | Perte à la comptabilisation initiale
profitable | Profitable | Non déficitaires
onerous | Onerous | Déficitaires
modified_retrospective | Modified retrospective | Rétrospective modifiée
fair_value | Fair value | Juste valeur
other_contracts | All other contracts | Autres contrats
year_1 | Within 1 year | À moins d'un an
year_2 | 1 to 2 years | De 1 à 2 ans
year_3 | 2 to 3 years | De 2 à 3 ans
year_4 | 3 to 4 years | De 3 à 4 ans
year_5 | 4 to 5 years | De 4 à 5 ans
year_10 | 5 to 10 years | De 5 à 10 ans
later | Later | Au-delà
not_analysed | Not analysed (present values only) | Non ventilé (valeurs actuelles seules)
impaired | Impairment | Pertes de valeur
restored | Impairment reversed | Reprises de pertes de valeur
interest | Interest accreted | Intérêts capitalisés
financial_changes | Changes in rates and financial assumptions | Variations des taux et hypothèses financières
rate_difference | Changes in estimates at current and locked-in rates | Écart entre taux courants et taux d'origine
underlying | Return on underlying items (VFA) | Rendement des éléments sous-jacents
total_finance | Total finance income or expenses | Total des produits ou charges financiers
in_profit | of which in profit or loss | dont en résultat net
in_oci | of which in OCI | dont en autres éléments du résultat global
net_financial_result | Net financial result | Résultat financier net
ultimate | Estimate of ultimate claims | Estimation de la charge ultime
paid | Cumulative payments | Paiements cumulés
outstanding | Undiscounted claims outstanding | Sinistres restant à payer, non actualisés
discounting | Discounting, expenses and investment components | Actualisation, frais et composants investissement
earlier | Earlier | Antérieurs
amount | Amount | Montant
debit | Debit | Débit
credit | Credit | Crédit
estimate_after | Estimate at the end of development year {} | Estimation à la fin de l'année de développement {}
other_estimates | Experience that relates to future service | Expérience liée aux services futurs
variable_fee | Variable fee | Honoraires variables
portfolio | {} | {}
curve | {} | {}
step | Assumptions: {} | Hypothèses : {}
term | Year {} | Année {}
curve_change | Change in discount rates | Variation des taux d'actualisation
profit_gross | Profit, before reinsurance | Résultat, avant réassurance
profit_net | Profit, after reinsurance | Résultat, après réassurance
equity_gross | Equity, before reinsurance | Capitaux propres, avant réassurance
equity_net | Equity, after reinsurance | Capitaux propres, après réassurance
csm_gross | CSM, before reinsurance | MSC, avant réassurance
csm_net | CSM, after reinsurance | MSC, après réassurance
shock_rates | Rates {} basis points | Taux {} points de base
shock_claims | Claims {} | Sinistres {}
shock_expenses | Expenses {} | Frais {}
shock_underlying | Underlying items {} | Éléments sous-jacents {}
ties | Opening balance + movements = closing balance, exactly. | Ouverture + mouvements = clôture, exactement.
liability_positive | A liability is positive, an asset in brackets. | Un passif est positif, un actif entre parenthèses.
held.revenue | Allocation of reinsurance premiums | Répartition des primes de réassurance
held.incurred | Claims and expenses recovered | Sinistres et charges recouvrés
held.losses | Recovery of underlying losses, and reversals | Recouvrement de pertes sous-jacentes et reprises
held.service_result | Net result of reinsurance held | Résultat net de la réassurance détenue
held.premiums | Premiums paid | Primes payées
held.claims_paid | Amounts received | Montants reçus
held.acquisition_paid | Acquisition costs reimbursed | Frais d'acquisition remboursés
held.loss_component | Loss-recovery component | Composant recouvrement des pertes
held.remaining | Remaining coverage, without loss recovery | Couverture restante, hors recouvrement des pertes
held.outflows | Present value of recoveries | Valeur actuelle des recouvrements
held.inflows | Present value of premiums | Valeur actuelle des primes
held.loss | Gain or cost taken at recognition | Gain ou coût comptabilisé initialement
held.profitable | Purchased | Souscrits
held.paid | Cumulative recoveries | Recouvrements cumulés
"""
_LABELS = {
    key.strip(): [x.strip() for x in texts] for key, *texts in (row.split("|") for row in _TABLE.strip().split("\n"))
}

# Each total is the signed sum of the lines above it that are named here.
INCOME_TOTALS = {
    "insurance_service_result": dict.fromkeys(SERVICE_LINES, 1),
    "profit": dict.fromkeys(("insurance_service_result", *BELOW_SERVICE), 1),
    "comprehensive_income": {"profit": 1, "oci": 1},
    "net_liability": {
        "insurance_assets": -1,
        "reinsurance_assets": -1,
        "insurance_liabilities": 1,
        "reinsurance_liabilities": 1,
    },
}
MEMO_LINES: tuple[str, ...] = ("csm_release", "onerous_losses", "of_which_loss", "in_profit", "in_oci")
MEMO_LINES += ("opening_assets", "opening_liabilities", "closing_assets", "closing_liabilities")


def label(key: str, language: str = "en", side: str = "issued") -> str:
    """`step:lapse` fills in the label of `step`. What has no label is shown as it is."""
    name, _, detail = key.partition(":")
    texts = _LABELS.get(f"{side}.{name}") or _LABELS.get(name)
    if texts is None or bool(detail) != ("{}" in texts[0]):
        return key
    return texts[LANGUAGES.index(language)].replace("{}", detail)
