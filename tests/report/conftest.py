import pytest

from tests.plants import write_plant

# Under Rule 452 a two-piece interior spray may hold 420 g/L, and control must reach 90%.
SPRAY = "two-piece can interior body spray"


@pytest.fixture
def can_plant(tmp_path):
    """One failure, whose control route fails too; one open question; and one pass."""

    def write(high="High", folder="plant", facility="Plant"):
        materials = [(high, SPRAY, 500), ("Low", SPRAY, 300), ("Vague", "", 300)]
        return write_plant(
            tmp_path / folder,
            {"facility": facility, "state": "CA", "county": "Sacramento"},
            lines="""line,process,method,control device,overall efficiency (%),plan approved
                L1,can,HVLP,thermal oxidizer,80,yes
                L2,can,HVLP,,,""",
            materials=[
                {
                    "material": name,
                    "category": category or "interior body spray",
                    "VOC regulatory (g/L)": voc if category else 400,
                    "VOC actual (g/L)": voc,
                }
                for name, category, voc in materials
            ],
            usage=[
                {"date": f"2024-0{month}-01", "line": line, "material": name, "amount (gal)": 10}
                for month, line, name in ((3, "L1", high), (4, "L2", "Low"), (5, "L2", "Vague"))
            ],
        )

    return write
