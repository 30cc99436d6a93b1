import pytest

from lnloss.reading.roles import suggest_roles

ROW = "C{0};2024-01-1{0};Motor{1};10{0};20{0};500;9000;80%;{1};2\n"
ROLES = ["claim_id", "date", "segment", None, "amount", "deductible", "limit", "coinsurance", "capped", "count"]


@pytest.mark.parametrize(
    "header",
    [
        "Claim #;Date of loss;LOB;Paid;TotalIncurred;Excess amount;Policy_Limit;Our share;At limit;No. of claims",
        "Schadennummer;Schadendatum;Sparte;Zahlung;Aufwand;Selbstbehalt;Deckungssumme;Anteil;offen;Anzahl",
        "N° sinistre;Survenance;Branche;Réglé;Charge;Franchise;Plafond;Quote-part;Censuré;Nombre de sinistres",
        "Número de siniestro;Fecha;Ramo;Pagado;Incurrido;Deducible;Límite;Coaseguro;Censurado;count",
    ],
)
def test_the_usual_names(read, header):
    table = read(header + "\n" + "".join(ROW.format(n, n % 2) for n in range(6)))
    assert suggest_roles(table) == {role: name for role, name in zip(ROLES, header.split(";"), strict=True) if role}


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("who,what\nAnn,5\nBo,6\n", {"amount": "what"}),
        ("Nr,x\n1,5\n2,6\n", {"amount": "x"}),
        ("x,y\n1,5\n2,6\n", {}),
        ("Incurred,Paid,Limit,Share,Capped\nyes,5,high,5000,7\nno,6,low,6000,8\n", {"amount": "Paid"}),
        (
            "Date paid,Loss postcode,Amount\n20240105,2600,5\n20240106,2601,6\n",
            {"date": "Date paid", "amount": "Amount"},
        ),
        ("Claim,Paid\n1001,5\n1002,6\n", {"amount": "Paid"}),
    ],
)
def test_a_suggestion_suits_the_content(read, text, roles):
    assert suggest_roles(read(text)) == roles
