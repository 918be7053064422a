r"""
Reports: what goes into one, and how it is laid out
"""

#: The title of each part, by the name of its method. The command reads these before Sage is loaded.
TITLES = {
    "counts": "First terms",
    "minimal_polynomial": "Algebraic equation",
    "generating_function": "Generating function",
    "differential_equation": "Differential equation",
    "recurrence": "Recurrence",
    "closed_form": "Closed form",
    "asymptotics": "Asymptotics",
}
