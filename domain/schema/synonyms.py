"""The headers by which each input column is known."""

from dataclasses import dataclass, replace
from typing import Literal

TableName = Literal["jobs", "costs", "assets"]
ValueType = Literal["id", "text", "word", "time", "year", "money", "duration", "number", "share"]


@dataclass(frozen=True)
class Column:
    """Headers are comma-separated, best first. `loose` ones are everyday words that prove nothing alone."""

    name: str
    type: ValueType
    synonyms: str = ""
    loose: str = ""
    unit: str | None = None
    evidence: int = 0  # how strongly its name or a synonym speaks for this table against the others
    limits: tuple[float, float] | None = None
    parts: str = ""  # headers that add up to it, when no header gives the whole

    @property
    def headers(self) -> list[str]:
        return [self.name, *listed(self.synonyms)]


def listed(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]


def _each(pattern: str, words: str) -> str:
    return ", ".join(form.format(word) for form in listed(pattern) for word in listed(words))


_NOT_NEGATIVE = (0, 1e15)
_MACHINE = "asset, equipment, machine, device, equip, instrument, vehicle"
_MACHINE_AR = "الآلة, الجهاز, المعدة, الماكينة, الأصل, المكينة, الماكنة, المعدات, الأصول"
_IDS = f"{_each('{} id, {} no, {} number, {} num, {} code, {} tag, {} ref', _MACHINE)}, " + _each(
    "رقم {}, رمز {}, كود {}, معرف {}", _MACHINE_AR
)
_TAGS = "tag, tag no, tag number, tag id, unit id, unit no, inventory no, inventory number, control number"
_NAMES = f"{_each('{} name', _MACHINE)}, {_each('اسم {}', _MACHINE_AR)}"
_SERIALS = "serial number, serial no, الرقم التسلسلي"
_TOTAL_COST = """total cost, actual cost, total actual cost, total costs, cost, costs, maintenance cost,
    repair cost, job cost, annual cost, yearly cost, التكلفة الإجمالية, إجمالي التكلفة, التكلفة الكلية,
    الكلفة الكلية, الكلفة الإجمالية, التكلفة, الكلفة, التكاليف, تكلفة الصيانة, كلفة الصيانة, تكلفة الإصلاح,
    كلفة الإصلاح"""
_COST_PARTS = (
    _each(
        "{} cost, {} costs",
        "labour, labor, parts, part, spare parts, spares, material, materials, service, other",
    )
    + f", {_each('تكلفة {}, كلفة {}', 'العمالة, العمل, الأجور, قطع الغيار, القطع, المواد')}"
)

ASSET_ID = Column(
    "asset_id", "id", f"{_IDS}, {_TAGS}, {_MACHINE}, {_MACHINE_AR}", loose=f"{_NAMES}, {_SERIALS}, unit"
)
ASSET_TYPE = Column(
    "asset_type",
    "text",
    f"{_each('{} type, {} category, {} class', _MACHINE)}, {_each('نوع {}, فئة {}', _MACHINE_AR)}",
    loose="type, النوع, category, الفئة, الصنف",
)
WORK_ORDER = Column(
    "work_order",
    "id",
    _each("{} no, {} number, {} id, {} num", "work order, wo, job, order, ticket, request, job card")
    + ", wo, ticket, أمر العمل, رقم أمر العمل, رقم الأمر, رقم البلاغ, رقم الطلب, أمر الشغل, رقم أمر الشغل",
)
CURRENCY = Column("currency", "word", "currency code, curr, ccy, العملة")

JOB_COLUMNS = (
    ASSET_ID,
    Column(
        "start",
        "time",
        _each("{} start, {} date, {} time, {} datetime, date of {}", "failure, breakdown, fault, outage")
        + """, downtime start, down from, failed at, failed on, date failed, actual start,
        reported, reported date, date reported, report date, reported on, reported at, reported time,
        time reported, تاريخ العطل, بداية العطل, وقت العطل, ساعة العطل, تاريخ الفشل, تاريخ التوقف,
        بداية التوقف, تاريخ بداية العطل, تاريخ البلاغ, وقت البلاغ, تاريخ الإبلاغ""",
        loose="""start date, start time, start datetime, start date time, started, started at, started on,
        date started, تاريخ البدء, وقت البدء, تاريخ البداية, وقت البداية, البداية, البدء, date, datetime,
        date time, date and time, timestamp, التاريخ, التاريخ والوقت, job date, work date, maintenance date,
        service date, pm date, تاريخ الصيانة, request date, date raised, opened, date opened, open date,
        opened at, created, created on, created at, date created, created date, تاريخ الطلب, from, from time,
        من, time, الوقت, الساعة, وقت التوقف""",
        evidence=2,
    ),
    Column(
        "end",
        "time",
        _each("{} end", "failure, breakdown, fault, outage, downtime, repair, actual")
        + """, actual finish, restored, restored at, date restored, back in service, returned to service,
        time up, repaired, repaired at, repaired on, date repaired, repair date, completion date,
        completion time, completed, date completed, completed date, completed on, completed at, closed,
        close date, closed date, date closed, closed on, closed at, closing date, resolved, resolved at,
        date fixed, restart time,
        نهاية العطل, تاريخ نهاية العطل, نهاية التوقف, تاريخ الإصلاح, تاريخ الإنجاز, تاريخ الإغلاق""",
        loose="""end date, end time, end datetime, end date time, ended, ended at, finish, finish date,
        finish time, finished, finished at, تاريخ الانتهاء, وقت الانتهاء, تاريخ النهاية, وقت النهاية, النهاية,
        الانتهاء, to, to time, إلى, وقت الإصلاح, وقت التشغيل""",
        evidence=3,
    ),
    Column(
        "downtime_hours",
        "duration",
        """downtime, total downtime, downtime duration, hours down, down hours, outage duration,
        breakdown duration, stop duration, stoppage, repair time, repair duration, time to repair, ttr,
        مدة التوقف, ساعات التوقف, زمن التوقف, فترة التوقف, مدة العطل, زمن الإصلاح, مدة الإصلاح""",
        loose="duration, repair hours, المدة, وقت التوقف, وقت الإصلاح",
        unit="hours",
        evidence=3,
        limits=(0, 24 * 366 * 10),
    ),
    Column(
        "kind",
        "word",
        _each("{} type, type of {}, {} kind", "maintenance, work, job, work order, wo, order, activity, pm")
        + ", maint type, event type, نوع الصيانة, نوع العمل, نوع أمر العمل, نوع الأمر, نوع التدخل",
        evidence=1,
    ),
    WORK_ORDER,
    Column(
        "status",
        "word",
        """work order status, wo status, job status, حالة أمر العمل, حالة الطلب, حالة العمل, حالة البلاغ,
        الحالة""",
    ),
    Column("cost", "money", _TOTAL_COST, loose="amount, total, المبلغ", parts=_COST_PARTS),
    CURRENCY,
    Column(
        "component",
        "text",
        "failed part, failed component, part failed, الجزء المعطل, المكون",
        loose="part, comp, subsystem, القطعة, الجزء",
    ),
    Column(
        "description",
        "text",
        _each("{} description", "failure, fault, problem, job, work")
        + ", الوصف, وصف العطل, وصف العمل, وصف المشكلة",
        loose="""problem, fault, failure, short text, details, work done, summary, العطل, المشكلة, التفاصيل,
        البيان, notes, comments, remarks, ملاحظات""",
    ),
    Column(
        "meter_hours",
        "number",
        "hour meter, hour meter reading, meter reading, meter, smu, قراءة العداد, عداد الساعات, ساعات العداد",
        unit="hours",
        evidence=1,
        limits=_NOT_NEGATIVE,
    ),
    ASSET_TYPE,
)

COST_COLUMNS = (
    ASSET_ID,
    Column(
        "date",
        "time",
        _each("{} date", "posting, invoice, transaction, document, payment, cost, expense, entry")
        + ", التاريخ, تاريخ القيد, تاريخ الفاتورة, تاريخ الصرف, تاريخ الدفع",
        loose="period, month, الفترة, الشهر",
    ),
    Column("year", "year", "fiscal year, financial year, fy, السنة, العام, السنة المالية", evidence=1),
    Column(
        "amount",
        "money",
        "total amount, net amount, amount paid, debit, المبلغ, المبلغ الإجمالي, المبلغ المصروف, مدين",
        loose=f"{_TOTAL_COST}, spend, expense, expenses, total, value, المصروف, المصروفات, القيمة",
        evidence=2,
        parts=_COST_PARTS,
    ),
    Column("credit", "money", "دائن"),
    Column(
        "category",
        "text",
        """cost category, cost type, expense type, cost element, account, نوع التكلفة, نوع المصروف, البند,
        الفئة""",
    ),
    WORK_ORDER,
    CURRENCY,
)


def _price(name: str, synonyms: str, loose: str = "") -> Column:
    return Column(name, "money", synonyms, loose, evidence=3, limits=_NOT_NEGATIVE)


ASSET_COLUMNS = (
    replace(
        ASSET_ID,
        synonyms=f"{_IDS}, {_TAGS}, {_MACHINE}, {_MACHINE_AR}",
        loose=f"id, code, الرمز, الكود, {_NAMES}, {_SERIALS}, الرقم",
    ),
    Column(
        "name",
        "text",
        f"{_NAMES}, name en, english name, الاسم",
        loose=f"{_MACHINE}, {_MACHINE_AR}, {_each('{} description', _MACHINE)}, description, الوصف",
    ),
    Column("name_ar", "text", "arabic name, name in arabic, الاسم العربي, الاسم بالعربية"),
    ASSET_TYPE,
    Column("department", "text", "dept, القسم", loose="ward, section, area, location, الشعبة, الموقع"),
    Column(
        "criticality",
        "word",
        "critical, risk class, risk level, الأهمية, درجة الأهمية, الحرجية, درجة الخطورة",
        evidence=1,
    ),
    Column(
        "in_service",
        "time",
        _each("{} date, {} year, date of {}, year of {}", "in service, installation, install, commissioning")
        + """, in service since, installed, date installed, year installed, commissioned, تاريخ التشغيل,
        تاريخ دخول الخدمة, سنة التشغيل, سنة دخول الخدمة, تاريخ التركيب, سنة التركيب, تاريخ النصب,
        purchase date, date purchased, purchase year, acquisition date, تاريخ الشراء, سنة الشراء""",
        loose="start date",
        evidence=3,
    ),
    Column(
        "retired",
        "time",
        _each("{} date", "retired, retirement, disposal, scrap, decommissioning")
        + """, date retired, retired on, decommissioned, تاريخ الاستبعاد, تاريخ الشطب, تاريخ التكهين,
        تاريخ الخروج من الخدمة""",
        evidence=2,
    ),
    Column("observed_from", "time", "watched from, بداية المراقبة, بداية الرصد", evidence=3),
    Column("observed_to", "time", "watched to, observed until, نهاية المراقبة, نهاية الرصد", evidence=3),
    Column(
        "hours_per_day",
        "number",
        """hours day, hours a day, daily hours, operating hours per day, running hours per day,
        ساعات التشغيل اليومية, ساعات العمل اليومية, ساعات التشغيل في اليوم""",
        unit="hours",
        evidence=2,
        limits=(0.01, 24),
    ),
    Column("calendar", "text", "shift calendar, working calendar, التقويم, تقويم العمل", evidence=1),
    _price(
        "purchase_price",
        """purchase cost, purchase value, acquisition cost, acquisition value, original cost, سعر الشراء,
        ثمن الشراء, تكلفة الشراء, كلفة الشراء, قيمة الشراء""",
        loose="price, السعر, الثمن",
    ),
    _price("replacement_price", "replacement cost, replacement value, سعر الاستبدال, تكلفة الاستبدال"),
    _price(
        "salvage_value", "salvage, residual value, scrap value, resale value, القيمة المتبقية, قيمة الخردة"
    ),
    Column(
        "pm_interval_days",
        "duration",
        """pm interval, pm frequency, ppm interval, ppm frequency, maintenance interval, service interval,
        فترة الصيانة الوقائية, دورية الصيانة, فترة الصيانة""",
        unit="days",
        evidence=3,
        limits=(0.01, 36600),
    ),
    Column("pm_locked", "word", "interval locked, pm mandatory, فترة إلزامية, صيانة إلزامية", evidence=3),
    _price("pm_cost", "preventive cost, cost per pm, تكلفة الصيانة الوقائية, كلفة الصيانة الوقائية"),
    _price("failure_cost", "cost per failure, breakdown cost, تكلفة العطل, كلفة العطل"),
    _price("downtime_cost_per_hour", "hourly downtime cost, تكلفة ساعة التوقف, كلفة ساعة التوقف"),
    Column(
        "reliability_floor",
        "share",
        "minimum reliability, الحد الأدنى للموثوقية",
        evidence=3,
        limits=(1e-9, 1 - 1e-9),
    ),
    CURRENCY,
)

COLUMNS: dict[TableName, dict[str, Column]] = {
    "jobs": {column.name: column for column in JOB_COLUMNS},
    "costs": {column.name: column for column in COST_COLUMNS},
    "assets": {column.name: column for column in ASSET_COLUMNS},
}
