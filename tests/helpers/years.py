"""A small ring that is planned year after year through the command, in the current folder."""

from pathlib import Path

from commands import run

import ringfast

SITES = "Site,km to next\nHub,10\nHill,60\nHut,60\nPort,25\nMill,30\n"
HEADER = "Circuit ID,A End,Z End,Service,Qty,Protection\n"
YEAR = (
    "CKT-1,Hub,Hut,OC-12,2,UPSR\nCKT-2,Hub,Port,DS3,3,UPSR\nCKT-3,Hill,Port,OC-3,1,BLSR\n"
    "CKT-4,Hut,Hub,GbE,1,None\nCKT-5,Hill,Hub,OC-3,2,BLSR\n"
)
MORE = "CKT-6,Hub,Hill,OC-12,1,UPSR\n"
KINDS = ["json", "csv", "xlsx"]


def enter(folder, monkeypatch):
    monkeypatch.chdir(folder)
    Path("sites.csv").write_text(SITES, "utf-8")


def command(rows, *flags, header=HEADER, line="OC-48", status=0):
    Path("list.csv").write_text(header + rows, "utf-8")
    given = ["--sites", "sites.csv", "--threads", 1, "--effort", 0.05, *["--line", line] * bool(line)]
    return run("solve", "list.csv", *given, *flags, status=status).output


def planned(rows, *flags, name="live", **more):
    """The plan, which is also written in every form that can be kept."""
    command(rows, *flags, *(part for kind in KINDS for part in ("-o", f"{name}.{kind}")), **more)
    return ringfast.load(f"{name}.json")


def following(rows, keep, *flags, **more):
    return planned(rows, "--keep", keep, *flags, name="next", **more)


def refused(rows, *flags, status=2, **more):
    return " ".join(command(rows, *flags, status=status, **more).split())


def bought(plan):
    return {row["part"]: row["quantity"] for row in plan.parts_table()[:-1] if row["node"] == "Total"}


def placed(plan):
    rows = zip(plan.segment_table(), plan.time_slots, strict=True)
    return {(row["origin"], row["termination"], row["channel"], slots) for row, slots in rows}


def inventory(rows, header="Circuit ID,A End,Z End,Service,Protection,Direction,Channel,Timeslots\n"):
    Path("inventory.csv").write_text(header + rows, "utf-8")
    return "inventory.csv"
