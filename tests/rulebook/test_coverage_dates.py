import kgvoc
from tests.invented_rule import LIMIT, PLACE, rulebook_with

LATER = """
:leather a kg:Applicability ; kg:edition :edition ; kg:section "2" ; rdfs:label "Leather too." ;
    kg:covers kg:Leather ; kg:for kg:Leather ; kg:from "2022-01-01"^^xsd:date .
"""


def test_a_process_is_covered_only_from_its_own_provisions_date(tmp_path):
    book = rulebook_with(tmp_path, LIMIT + LATER)
    before = kgvoc.limit(**PLACE, process="leather", date="2021-12-31", rulebook=book)
    after = kgvoc.limit(**PLACE, process="leather", date="2022-01-01", rulebook=book)
    assert (before.answers, [notice.kind for notice in before.notices]) == ((), ["no-rule"])
    assert [answer.applies for answer in after.answers] == ["depends"]
