"""What the heading of a column says about its content, in many languages."""

import re
from functools import lru_cache
from typing import Literal

from volref.inputs.words import plain, words

Role = Literal[
    "date", "time", "year", "month", "day", "symbol", "name", "return", "change", "amount",
    "quote", "adjusted", "close", "price", "",
]  # fmt: skip


class Vocabulary:
    """Whole words, or parts of a heading in the scripts that put no space between words."""

    def __init__(self, entries: str) -> None:
        self.whole = {plain(entry) for entry in entries.split()}
        self.parts = [entry for entry in self.whole if entry[0] > "\u0e00" and len(entry) > 1]

    def occurs_in(self, text: str) -> bool:
        joined = plain(text)
        found = joined in self.whole or not self.whole.isdisjoint(words(text))
        return found or any(part in joined for part in self.parts)


DATE = Vocabulary(
    "date dates datetime timestamp datum fecha data dato datadate tradedate trddt trdmnt caldt dt "
    "period periode yyyymmdd yyyymm unix epoch handelstag tarih tanggal ngày päivä päivämäärä "
    "дата ημερομηνία تاريخ التاريخ תאריך วันที่ 日期 日付 年月 交易日 月份 날짜 일자"
)
CALENDAR: dict[Role, Vocabulary] = {
    "time": Vocabulary("time zeit uhrzeit heure hora ora tijd время 时间 時間 時刻 시간"),
    "year": Vocabulary("year yr yyyy jahr année an año anno jaar rok год 年 年份 年度 년"),
    "month": Vocabulary("month mon mo mm monat mois mes mese maand месяц 月 月份 월"),
    "day": Vocabulary("day dd tag jour día giorno dag день 日 일"),
}
SYMBOL = Vocabulary(
    "symbol symbols ticker tickers tic code stkcd permno isin cusip sedol ric wkn secid gvkey "
    "symbole símbolo código тикер 代码 代碼 代號 コード 코드"
)
NAME = Vocabulary("name company security instrument nom nombre nome 名称 名稱 简称 銘柄 종목명")
RETURN = Vocabulary(
    "return returns ret retx rets logret logreturn rtn dretwd dretnd mretwd mretnd wretwd wretnd "
    "rf rendite renditen rendement rendimiento rendimento rentabilidad retorno доходность "
    "收益 回报 報酬 収益率 リターン 수익률"
)
CHANGE = Vocabulary(
    "change chg pct pctchg var variation variación variação variazione veränderung änderung diff "
    "zmiana fark изм изменение 涨跌 涨幅 漲跌 前日比 変化 등락 대비 변동"
)
AMOUNT = Vocabulary(
    "volume vol volumen volumi wolumen hacim turnover amount umsatz stück shares trades count "
    "dividend dividends dividende split splits factor cap interest объем объём оборот "
    "成交 交易量 换手 市值 振幅 因子 出来高 거래량"
)
QUOTE = Vocabulary(
    "open opening high low bid ask prev previous pre preclose prevclose prior lclose avg average "
    "vwap max min opnprc hiprc loprc eröffnung eröffnungskurs erster hoch tief vortag ouverture "
    "haut bas veille apertura abertura máximo mínimo máxima mínima massimo anterior otwarcie "
    "açılış открытие откр макс мин 开盘 開盤 最高 最低 前收 昨收 均价 高 低 始値 高値 安値 前日 "
    "시가 고가 저가 전일"
)
CLOSE = Vocabulary(
    "close closing closeprice adjclose last settle settlement clsprc mclsprc clsindex prccd "
    "schluss schlusskurs letzter zuletzt clôture dernier fermeture cierre último fechamento fecho "
    "chiusura slot slotkoers slutkurs sluttkurs stängning stängningskurs lukkekurs zamknięcie "
    "ostatnio kapanış şimdi záró terakhir penutupan закрытие закрытия закр κλείσιμο إغلاق סגירה "
    "收盘 收盤 收市 終値 종가"
)
PRICE = Vocabulary(
    "price prices prc altprc px value nav level kurs preis wert cours prix valeur precio valor "
    "preço cotação prezzo koers prijs cena pris hinta fiyat harga giá цена курс τιμή "
    "价格 價格 净值 淨值 最新价 点位 価格 株価 価額 가격 현재가"
)
ADJUSTED = Vocabulary(
    "adj adjusted adjclose adjprc adjprcwd adjprcnd qfq hfq bereinigt bereinigter angepasst "
    "ajusté ajustée ajustado aggiustata rettificata скорр 复权 復權 调整 調整 還原 수정"
)
UNADJUSTED = Vocabulary("unadjusted unadj non not 不复权 未复权 未调整")
# The same series without its dividends, which some databases give beside the full one.
WITHOUT_DIVIDENDS = Vocabulary("adjprcnd dretnd mretnd wretnd retx")
INDEX = Vocabulary("index indice índice индекс 指数 指數 지수")
EVENT = Vocabulary(
    "dividend dividends dividende dividendo distribution split splits ausschüttung дивиденд "
    "分红 派息 股息 除权 配当 分割 배당"
)
# Words that qualify a role, as in "Market cap" and "Net asset value", and name no asset.
QUALIFIERS = Vocabulary(
    "market mkt total net asset assets unit share stock fund per of in the outstanding traded "
    "trading trade daily day usd eur gbp jpy cny m mn bn adjustment"
)
KNOWN = [DATE, SYMBOL, NAME, RETURN, CHANGE, AMOUNT, QUOTE, CLOSE, PRICE, ADJUSTED, INDEX]


def name_in(heading: str) -> set[str]:
    """The words of a heading that say nothing of its role, and so may name an asset."""
    known = [*KNOWN, *CALENDAR.values(), QUALIFIERS]
    return {word for word in words(heading) if not any(word in each.whole for each in known)}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role:
    """The order matters: "Previous close" and "Close change %" are not closing prices."""
    for role, vocabulary in CALENDAR.items():
        if plain(heading) in vocabulary.whole:
            return role
    bare = re.sub(r"[(（].*?[)）]", "", heading)  # "Price (mid of bid and ask)"
    if bare != heading and role_of(bare) in ("close", "price", "adjusted") and "%" not in heading:
        return "adjusted" if _is_adjusted(heading) else role_of(bare)
    priced = CLOSE.occurs_in(heading) or PRICE.occurs_in(heading)
    dated = DATE.occurs_in(heading) or CALENDAR["time"].occurs_in(heading)
    tests: list[tuple[Role, bool]] = [
        ("date", dated and not (priced and "data" in words(heading))),
        ("symbol", SYMBOL.occurs_in(heading)),
        ("name", NAME.occurs_in(heading)),
        ("return", RETURN.occurs_in(heading) and not INDEX.occurs_in(heading)),
        ("amount", AMOUNT.occurs_in(heading) and not CLOSE.occurs_in(heading)),
        ("change", CHANGE.occurs_in(heading) or "%" in heading),
        ("quote", QUOTE.occurs_in(heading)),
        ("adjusted", _is_adjusted(heading)),
        ("close", CLOSE.occurs_in(heading)),
        ("price", priced),
    ]
    return next((role for role, holds in tests if holds), "")


def _is_adjusted(heading: str) -> bool:
    return ADJUSTED.occurs_in(heading) and not UNADJUSTED.occurs_in(heading)


def sense(text: str) -> int:
    """How many headings outside ASCII are understood, which tells one code page from another."""
    cells = {cell for cell in re.findall(r"[^\W\d]+", text) if not cell.isascii()}
    understood = [cell for cell in cells if role_of(cell)]
    return sum(not role_of(" ".join(re.findall("[A-Za-z]+", cell))) for cell in understood)
