"""Chinese, Japanese and Korean text: one form for each character and numeral, and cuts where it has no spaces."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

from anyascii import anyascii

HAN = "\u3005\u3007\u3400-\u9fff\uf900-\ufaff"
_CJK = re.compile(f"[{HAN}\u3040-\u30ff\uac00-\ud7a3]")
_HAN = re.compile(f"[{HAN}]")
# Forms that OpenCC leaves apart.
_VARIANTS = str.maketrans(
    "ヶヵ﨑髙邨戸呉郷隣姫舎氷倶舗竝緖倂餠钜锺馀迳渖著", "ケケ崎高村戶吳鄉鄰姬舍冰俱鋪並緒併餅鉅鍾餘逕瀋着"
)
# Japanese has this simplified character as a rare form of another.
_NOT_JAPANESE = {"沪": "沪", "滬": "沪"}
_POSSESSIVE = re.compile(f"(?<=[{HAN}])[がガ](?=[{HAN}])")

_DIGITS = dict(zip("〇零一二三四五六七八九", (0, *range(10)), strict=True))
_POWERS = {"十": 10, "百": 100, "千": 1000}
_NUMERAL = f"[{''.join(_DIGITS)}{''.join(_POWERS)}]{{1,7}}"
# Numerals count only before these, since many names contain them.
_COUNTED = re.compile(f"{_NUMERAL}(?=丁目|[路街段巷弄號号番条條樓楼階])|(?<=[0-9號号樓楼]之){_NUMERAL}")
_DASH = "[-‐‑‒–—−ーの之]"
_JOINS = [
    re.compile(r"(?<=[0-9])\s*(?:丁目|-?\s*ch[oō]me\b)[-,\s]*(?=[0-9])", re.IGNORECASE),
    re.compile(rf"(?<=[0-9])(?:番地?の?|[號号]?{_DASH}|번지\s*(?=[0-9]+호))(?=[0-9])"),
]
_LAST_CHOME = re.compile(r"(?<=[0-9])\s*(?:丁目|-?\s*ch[oō]me\b)", re.IGNORECASE)
_AFTER_NUMBER = re.compile(r"(?<=[0-9])([號号]|番地)(?![室線线館馆])")
# Each is a word of its own, so one in place of another is no slip.
_TELLING = frozenset("东西南北中上下前后内外左右新旧一二三四五六七八九十동서남북")
_CORNERS = ("交叉路口", "十字路口", "交叉口", "交汇处", "交界处", "交界", "路口", "口")
_HAN_TYPO_LENGTH = 6


def is_cjk(text: str) -> bool:
    return not text.isascii() and bool(_CJK.search(text))


def has_han(text: str) -> bool:
    return not text.isascii() and bool(_HAN.search(text))


def one_form(word: str) -> str:
    """Traditional and Japanese characters as simplified ones."""
    return "".join(map(_simplified, _POSSESSIVE.sub("ケ", word).translate(_VARIANTS)))


@functools.cache
def _simplified(character: str) -> str:
    """One at a time, so that a character's form never depends on where a name was cut."""
    if character in _NOT_JAPANESE:
        return _NOT_JAPANESE[character]
    for converter in _converters():
        character = converter.convert(character)
    return character


@functools.cache
def _converters() -> list[Any]:
    """Chinese comes before Japanese, which would turn 衛 into an old form that has no simplified one."""
    import opencc

    simplify = opencc.OpenCC("t2s")
    return [opencc.OpenCC("hk2t"), simplify, opencc.OpenCC("jp2t"), simplify]


def with_digits(text: str) -> str:
    """二段 as 2段, and 八十八號 as 88號."""
    return _COUNTED.sub(lambda numeral: str(_value(numeral[0])), text)


def _value(numeral: str) -> int:
    total = run = 0
    for character in numeral:
        if character in _DIGITS:
            run = 10 * run + _DIGITS[character]
        else:
            total, run = total + (run or 1) * _POWERS[character], 0
    return total + run


def with_hyphens(text: str) -> str:
    """三丁目8番2号 as 3-8-2, and 88之1號 as 88-1, set off from whatever follows."""
    # 麻布十番 is a name, so its numeral is kept from the number after it.
    text = (
        re.sub(f"({_NUMERAL}番)(?=[0-9一二三四五六七八九])", r"\1 ", text)
        if "丁目" not in text.partition("番")[0]
        else text
    )
    text = with_digits(text)
    for join in _JOINS:
        text = join.sub("-", text)
    return _AFTER_NUMBER.sub(",", _LAST_CHOME.sub(" ", re.sub(r"(?<=-)([0-9]+)[호番]", r"\1,", text)))


def pieces(word: str, is_area: Callable[[str], bool], endings: tuple[str, ...]) -> Iterator[str]:
    """The word, cut after each town or district that it may begin with. A needless cut does no harm."""
    starts = [0]
    for stop in range(2, len(word)):
        is_known = any(is_area(word[earlier:stop]) for earlier in starts)
        if is_known or (stop - starts[-1] > 1 and word[:stop].endswith(endings)):
            yield word[starts[-1] : stop]
            starts.append(stop)
    yield word[starts[-1] :]


def crossing_streets(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read a crossing such as 青山路与卫国街交叉口, in simplified characters, as two streets."""
    for ending in _CORNERS:
        streets = text.removesuffix(ending).removesuffix("的") if text.endswith(ending) else ""
        for cut in range(2, len(streets) - 1):
            if streets[cut] in "与和及跟":
                yield streets[:cut], streets[cut + 1 :]
            if streets[cut - 1] in "路街道段巷":
                yield streets[:cut], streets[cut:]


def could_be_slip(typed: str, mapped: str) -> bool:
    """Whether two names that differ by a character or so may be the same."""
    if not is_cjk(typed):
        return True
    only_typed, only_mapped = set(typed) - set(mapped), set(mapped) - set(typed)
    if has_han(typed):
        if anyascii(typed) == anyascii(mapped):  # the wrong one of the characters with that sound
            return True
        return len(typed) >= _HAN_TYPO_LENGTH and _TELLING.isdisjoint(only_typed | only_mapped)
    return _TELLING.isdisjoint(only_typed) or _TELLING.isdisjoint(only_mapped)
