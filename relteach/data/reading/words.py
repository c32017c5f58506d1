"""The English and Arabic words that name a column or give a unit's status."""

import re
import unicodedata
from functools import lru_cache

_ARABIC_VARIANTS = str.maketrans("ةىیک", "هييك", "ـ")


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """The words of `text`, without case, accents, vowel marks or the Arabic article."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold()).translate(_ARABIC_VARIANTS)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(word.removeprefix("ال") for word in re.findall(r"[^\W\d_]+", bare))


def _words(text: str) -> frozenset[str]:
    return frozenset(tokens(text))


TIME = _words(
    "time times life lives lifetime lifetimes lifespan age duration ttf tbf runtime uptime "
    "seconds minutes hour hours hrs day days weeks months years cycle cycles revolutions "
    "km miles mileage "
    "زمن أزمنة وقت أوقات عمر أعمار مدة فترة ساعة ساعات أيام أشهر دورات"
)
TIME_UNITS = TIME | _words("s sec min h hr d")
COUNT = _words("count counts qty quantity frequency freq عدد تكرار تكرارات كمية")
# These head a serial number or a measurement as often as a count.
PERHAPS_COUNT = _words("n number num units weight weights")
FAILURE = _words(
    "fail fails failed failure failures event events dead died death broken observed "
    "فشل فاشل فاشلة فشلت عطل عاطل عاطلة معطل معطلة تعطل حدث وفاة"
)
SURVIVAL = _words(
    "censored suspended suspension suspensions running survived surviving alive working ok "
    "مراقب مراقبة مبتور مبتورة معلق معلقة يعمل تعمل سليم سليمة"
)
# Under these, published data sets use 1 in both senses.
STATUS = _words("status state outcome delta indicator flag cens censor censoring uncensored حالة")
NEGATION = _words("not non no never without غير لم لا عدم")
# "Failure mode" and "unit id" describe a unit. They are not its time, status or count.
DESCRIPTION = _words(
    "id serial index no row date mode cause reason sex gender رقم تسلسل ت تاريخ سبب جنس"
)
SUMMARY = _words("total sum mean average median مجموع متوسط معدل إجمالي")
YES = _words("true t yes y نعم صح صواب")
NO = _words("false no n لا خطأ")
MISSING = frozenset({"na", "n/a", "#n/a", "nan", "null", "none", "missing", "inf"})

_FILLER = _words("still right ما زال")


def says_failed(text: str) -> bool | None:
    """True or False for words such as "failed" and "still running", and None for any other."""
    words = set(tokens(text)) - _FILLER
    if words and words <= FAILURE | {"f"}:
        return True
    if words and words <= SURVIVAL | {"s", "c"}:
        return False
    return None


def says_yes(text: str) -> bool | None:
    """True for 1, "true" or "yes", False for their opposites, and None for anything else."""
    if number := re.fullmatch(r"(\d)(?:[.,٫][0٠۰]+)?", text):
        return {0: False, 1: True}.get(int(number[1]))
    word = " ".join(tokens(text))
    return True if word in YES else False if word in NO else None
