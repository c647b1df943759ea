"""Interactive lessons: marimo notebooks that use only calltide's public names."""

from typing import NamedTuple


class Lesson(NamedTuple):
    """An entry of the index."""

    name: str  # of its module, its address and its exported page
    title: str
    question: str


LESSONS = (
    Lesson(
        "lesson1_chain",
        "A queue is a birth-death chain",
        "No two days are alike. So what can be known about tomorrow's queue?",
    ),
    Lesson(
        "lesson2_lag",
        "Why Erlang misleads on a changing day",
        "Calls peak at noon. When is the worst time to ring?",
    ),
    Lesson(
        "lesson3_uniformization",
        "Uniformization, step by step",
        "How can a finite sum give the future of a queue, and know its own error?",
    ),
    Lesson(
        "lesson4_detection",
        "Steady-state detection",
        "When nothing seems to change any more, is it safe to stop computing?",
    ),
    Lesson(
        "lesson5_trust",
        "Can you trust a simulation?",
        "A simulator has a small fault. How many simulated days does it take to notice?",
    ),
    Lesson(
        "lesson6_staffing",
        "Staff a day yourself",
        "Can you meet the target in every hour with fewer agents than the optimiser?",
    ),
    Lesson(
        "lesson7_redials",
        "A bad half hour echoes",
        "Everyone is back from the meeting at 12:30. When is the day back to normal?",
    ),
    Lesson(
        "lesson8_skills",
        "A little cross-training goes a long way",
        "Two teams each know one job. How many agents need to learn the other?",
    ),
)
