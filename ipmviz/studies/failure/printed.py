"""Wei 2002's figures for its example, misprints included. They are only compared with."""

from __future__ import annotations

OPTIMAL_X = ("0.2098", "0", "0.1964", "0")  # eq. 3.10
OPTIMAL_S = ("0", "1.2187", "0", "2.375")
STALLED_X = ("0.2299", "0.0997", "0.1982", "0")  # §3.4
STALLED_S = ("0.8920", "1.0231", "0.9239", "1.1235")
LEAST_S = "1.9893"  # Corollary 3.9

# The table of §3.8: an entry for each of iterations 1 to 4.
LENGTH = ("0.8765", "0.0076", "7.6909e-6", "7.6909e-9")
LEAST_EIGENVALUE = ("1", "0.1140", "0.1131", "0.1131")
UP_SCALING = ("336.5851", "28.3690", "0.0289", "2.8971e-5")
UP_DS = ("425.4212", "317.0502", "0.3253", "3.2534e-4")
UP_DX = ("491.1124", "352.3395", "0.3621", "3.6216e-4")
DS = (
    ("-0.1222", "0.0261", "-0.0862", "0.1397"),
    ("-0.1126", "-0.0240", "-0.0793", "0.1287"),
    ("-0.1124", "-0.0240", "-0.0792", "0.1284"),
    ("-0.1124", "-0.0240", "-0.0792", "0.1284"),
)
DX = (
    ("-0.8778", "-1.0261", "-0.9138", "-1.1397"),
    ("-0.1009", "-0.1179", "-0.1050", "-0.1310"),
    ("-0.1000", "-0.1169", "-0.1041", "-0.1299"),
    ("-0.1000", "-0.1169", "-0.1041", "-0.1299"),
)
S = (
    ("1", "1", "1", "1"),
    ("0.8929", "1.0229", "0.9245", "1.1225"),
    ("0.8920", "1.0231", "0.9239", "1.1235"),
    ("0.8920", "1.0231", "0.9239", "1.1235"),
)
X = (
    ("1", "1", "1", "1"),
    ("0.2306", "0.1006", "0.1990", "0.0010"),
    ("0.2299", "0.0997", "0.1982", "1e-6"),
    ("0.2299", "0.0997", "0.1982", "1e-9"),
)

# The text under the table.
FIRST_TRAPPED = 4
BLOCKING_INDEX = 4
X_DOT_OPTIMAL_S = "0.3686"
OPTIMAL_X_DOT_S = "0.1215"
LAST_FALL = "3.7697e-9"


def matches(printed: str, value: float) -> bool:
    """Whether a value is within one unit of the printed figure's last digit, and four decimals."""
    digits, _, exponent = printed.partition("e")
    decimals = len(digits.partition(".")[2]) if exponent else 4
    return abs(value - float(printed)) < 10.0 ** (int(exponent or 0) - decimals)
