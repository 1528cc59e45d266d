"""The priority of a train whose file gives only its kind."""

import re

_FIRST = re.compile(
    r"express|inter ?-?(city|regio)|high.?speed|limited|schnell|sleeper|eilzug"
    r"|^(ice?|ec[ei]?|en|ir|ir-n|tgv|ave|rjx?|nj|d|ex|eic|eip|tlk|cnl)$"
    r"|特急|急行|快特|新幹線|特快|直达|动车|高速|城际",
    re.IGNORECASE,
)
_LAST = re.compile(
    r"freight|goods|cargo|güter|gueter|empty|light engine|fret\b|merci\b|towarow"
    r"|^(ecs|lz|lr|ng|dg|gz|üg|tfzf)$"
    r"|貨物|回送|単機|試運転|货|单机|路用|摘挂|小运转|解挂|回空",
    re.IGNORECASE,
)
_REGIONAL = re.compile(r"^regi(o|onal)[ -]?express$", re.IGNORECASE)


def priority_of(kind: str) -> int:
    if _LAST.search(kind):
        return 3
    return 1 if _FIRST.search(kind) and not _REGIONAL.match(kind) else 2
