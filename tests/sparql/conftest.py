import pytest

import kgvoc
from kgvoc.sparql.engine import Engine
from tests.plants import write_plant


@pytest.fixture(scope="session")
def engine():
    return Engine(kgvoc.load_rulebook())


@pytest.fixture(scope="session")
def plant(tmp_path_factory):
    """An invented can plant that breaks a limit, the method list, a record duty and its permit."""
    return write_plant(
        tmp_path_factory.mktemp("plant"),
        {"state": "CA", "county": "Sacramento", "containers closed": "no"},
        lines="""
            line,process,method
            L1,can,HVLP
            L2,can,airless""",
        materials="""
            material,category,VOC regulatory (g/L)
            Over,two-piece can interior body spray,431.4
            At,two-piece can interior body spray,420
            =Either,interior body spray,400""",
        usage="""
            date,line,material,amount (gal)
            2024-03-01,L1,Over,10
            2024-03-02,L1,Over,10
            2024-03-01,L1,At,
            2024-03-01,L2,At,10
            2024-03-01,L1,=Either,10""",
        permits="""
            condition,line,max daily usage (gal)
            4,L2,5""",
    )
