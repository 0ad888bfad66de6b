import codecs

import pytest

from salesdesk import SalesdeskError, load_scenario, save_scenario
from salesdesk.model.scenario_file import bundled_names

SHOP = """format = 1
name = "Müller"
[processing]
distribution = "gamma"
mean = 1.0
cv = 0.4
[[classes]]
name = "rush"
arrival_rate = 0.3
revenue = 3000
late_cost = 2000.0
acceptance = { shape = "linear", sure_until = 1, gone_at = 4 }
"""
CURVE = 'shape = "linear", sure_until = 1, gone_at = 4'
ORDER = '[[orders]]\nclass = "rush"\ndue_in = 2\n'


@pytest.fixture
def load(tmp_path):
    def from_content(content):
        path = tmp_path / "shop.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_scenario(path)

    return from_content


@pytest.mark.parametrize("name", bundled_names())
def test_a_saved_scenario_opens_the_same(name, tmp_path):
    save_scenario(load_scenario(name), tmp_path / "copy.toml")
    assert load_scenario(tmp_path / "copy.toml") == load_scenario(name)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
def test_as_notepad_saves_it(load, mark, encoding):
    assert load(mark + SHOP.replace("\n", "\r\n").encode(encoding)) == load(SHOP)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHOP.replace("= 0.3", "= -0.3"), r"classes\[1\].arrival_rate: must be at least 0"),
        (SHOP.replace("= 0.3", "= nan"), r"arrival_rate: must be a finite number"),
        (SHOP.replace("= 3000", "= inf"), r"revenue: must be a finite number"),
        (SHOP.replace("= 3000", '= "lots"'), r"revenue: expected a number"),
        (SHOP.replace("arrival_rate", "arival_rate"), r"arival_rate: .* did you mean arrival_rate"),
        (SHOP.replace("= 2000.0", "= 0"), r"late_cost: must be above 0 unless min_on_time"),
        (SHOP.replace("cv = 0.4", ""), r"processing.cv: is missing"),
        (SHOP.replace("gamma", "gama"), r"processing.distribution: must be one of .*gamma"),
        (SHOP.replace("gone_at = 4", "gone_at = 1"), r"acceptance.gone_at: must be later"),
        (SHOP.replace(CURVE, 'shape="points", points=[[1,0.5],[2,0.6]]'), "points: .* not rise"),
        (SHOP.partition("[[classes]]")[0], r"classes: is missing"),
        ("classes = []\n" + SHOP.partition("[[classes]]")[0], r"classes: at least one"),
        (SHOP + SHOP[SHOP.index("[[classes]]") :], r"classes: .*used twice"),
        (SHOP + SHOP[SHOP.index("[[classes]]") :] * 50, r"classes: .*the limit is 50"),
        (SHOP + ORDER * 5001, r"orders: .*the limit is 5000"),
        (SHOP + ORDER.replace("rush", "slow"), r"orders\[1\].class: there is no class"),
        (SHOP + ORDER * 2 + "elapsed = 1", r"orders\[2\].elapsed: only the first"),
        (SHOP + "sizes = [[1, 0.5]]", r"sizes: the shares must add up to 1"),
        (SHOP + "min_on_time = 90", r"min_on_time: must be at most"),
        (SHOP + "[calendar]\nhours = {}", r"calendar.hours: there is no working time"),
        (SHOP.replace("format = 1", "format = 4"), r"format: is 4"),
        (SHOP.replace("Müller", "Ромашка").encode("cp1251"), r"save it as UTF-8"),
        (SHOP + "= oops", r"not valid TOML.*line 13"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), r"not a text file"),
    ],
    ids=lambda value: value[:30] if len(value) < 80 else "",
)
def test_a_mistake_names_the_file_and_the_field(load, text, message):
    with pytest.raises(SalesdeskError, match=rf"shop\.toml: .*{message}"):
        load(text)


def test_a_failed_save_says_so(tmp_path):
    with pytest.raises(SalesdeskError, match="cannot be written"):
        save_scenario(load_scenario("case1"), tmp_path / "absent" / "shop.toml")
