"""Translation through gettext. Catalogues go under resources/locale."""

import gettext

from salesdesk.support.folders import RESOURCES

_catalogue = gettext.translation("salesdesk", RESOURCES / "locale", fallback=True)


def tr(text: str, /, **fields: object) -> str:
    """Translate a literal, then fill in its `{fields}`."""
    translated = _catalogue.gettext(text)
    return translated.format(**fields) if fields else translated


def trn(one: str, many: str, count: int, /, **fields: object) -> str:
    """Like `tr`, choosing singular or plural. The count is the field `{n}`."""
    return _catalogue.ngettext(one, many, count).format(**{"n": count, **fields})
