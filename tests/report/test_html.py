import hashlib
from dataclasses import replace
from datetime import date, timedelta
from html.parser import HTMLParser

import pytest

import kgvoc
from kgvoc.report import charts
from tests.plants import check_plant


class Page(HTMLParser):
    def __init__(self, result, **options):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(kgvoc.render(result, "html", **options).decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]


@pytest.fixture(scope="module")
def averaged():
    """Three years under Missouri's daily average of 3.0 lb/gal, with one day over it."""
    days = [date(2015, 1, 1) + timedelta(number) for number in range(1095)]
    usage = [(day, "High" if day == date(2016, 6, 1) else "Low") for day in days]
    return check_plant(
        {"state": "MO", "county": "Jackson", "coating potential (tons/yr)": 50},
        lines="line,process\nL1,metal furniture",
        materials="""material,category,VOC regulatory (lb/gal),VOC actual (lb/gal)
            Low,metal furniture coating,2,2
            High,metal furniture coating,4,4""",
        usage=[{"date": d, "line": "L1", "material": m, "amount (gal)": 10} for d, m in usage],
        emissions=True,
    )


@pytest.mark.parametrize("everything", [False, True])
def test_the_page_stands_alone_and_names_stay_text(can_plant, everything):
    name = '"><script>alert(1)</script><img src=x style=y>'
    page = Page(kgvoc.check(can_plant(name, facility=name), emissions=True), everything=everything)
    names = [tag for tag, _ in page.tags]
    assert name in page.text
    assert names.count("style") == 1
    assert not {"script", "link", "img"} & set(names)
    assert page.values("style") == page.values("src") == []
    assert {link.removeprefix("#") for link in page.values("href")} <= set(page.values("id"))


def test_the_page_has_what_an_inspector_asks_for(can_plant):
    folder = can_plant()
    page = Page(kgvoc.check(folder))
    digest = hashlib.sha256((folder / "usage.csv").read_bytes()).hexdigest()
    for part in ("FAILED: 1 problem", "500 − 420 = 80 g/L", "Not checked", "2008-09-25", digest):
        assert part in page.text
    assert page.values("class").count("card failed") == 1
    assert "302.1" in page.text


def test_a_thinned_chart_keeps_the_failing_day_above_the_limit(averaged):
    (plot,) = charts.daily_plots(averaged.findings)
    assert len(plot.marks) < 250
    above = [mark for mark in plot.marks if mark.y < plot.threshold]
    assert [mark.look for mark in above] == ["failed"]
    assert "1,095 dates" in plot.description


def test_bars_reach_past_the_limit_only_when_over_it(averaged):
    high, low = charts.content_bars(averaged.findings)
    assert high.length / high.limit_at == pytest.approx(4 / 3, abs=0.01)
    assert low.length / low.limit_at == pytest.approx(2 / 3, abs=0.01)


def test_rolling_columns_show_which_windows_are_short(averaged):
    looks = [mark.look for mark in charts.rolling_plot(averaged.emissions[0]).marks]
    assert looks == ["partial"] * 11 + ["within"] * 25


def test_each_plot_has_a_description(averaged):
    plots = [attrs for _, attrs in Page(averaged).tags if attrs.get("class") == "plot"]
    assert [bool(plot["aria-label"]) for plot in plots] == [True, True]


def test_500_facilities_make_a_small_page_with_their_table_first(can_plant):
    one = kgvoc.check(can_plant())
    names = [f"Site {number}" for number in range(500)]
    parts = {
        part: tuple(replace(item, facility=n) for n in names for item in getattr(one, part))
        for part in ("facilities", "findings", "questions")
    }
    page = kgvoc.render(replace(one, **parts), "html").decode()
    assert len(page) < 600_000
    assert page.index("Site 499") < page.index("<article")
