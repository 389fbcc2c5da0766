"""Standard error, where the library's keywords are spelt as the options that set them."""

import re
import sys

ERROR, WARNING = "epiport: error: ", "epiport: warning: "
_SPELLINGS = {
    r" \(\w+= in Python\)": "",
    r"""\bvariant=["'](original|corrected)["']""": r"--variant \1",
    r"\bmethod='(published|calibrated|counts)'": r"--method \1",
    r"^cap=(\S+) applies": r"--cap \1 applies",
    r"`(start|active)`": r"--\1",
    r"(?<=if these are new cases a day, )add them up first": "give --counts daily",
    r"must be a DataFrame or a dict of columns": "must be a file's name or a TOML table",
    r"must be a DataFrame that names them": "must be a file that names them",
    r"the family (negbin|normal)": r"--family \1",
    r"must be True or False": "must be true or false",
}


def in_options(message: str) -> str:
    for keyword, option in _SPELLINGS.items():
        message = re.sub(keyword, option, message)
    return message


def say(*messages: object, prefix: str = "") -> None:
    for message in messages:
        print(prefix + in_options(str(message)), file=sys.stderr)
