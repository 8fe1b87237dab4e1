"""The pages of the report and the gallery: one for each paper, and those that go beyond them."""

from dataclasses import dataclass

from analysis.evidence.ledger import PAPERS


@dataclass(frozen=True)
class Subject:
    """A page, with the numbers of its `notebooks`. The first of them gives its best figure."""

    key: str
    question: str
    notebooks: tuple[str, ...] = ()
    heading: str = ""

    @property
    def title(self) -> str:
        """A paper's name, or the page's own heading."""
        return self.heading or PAPERS[self.key]


SUBJECTS = (
    Subject(
        "rijkoort",
        "Can one model give the wind, and its extremes, anywhere in the Netherlands?",
        ("03", "01", "02"),
    ),
    Subject(
        "smits",
        "Can Rijkoort's model be trusted for the wind of once in 10,000 years?",
        ("05", "04", "06", "07"),
    ),
    Subject("tuller-brett", "What must a wind be like for a Weibull to fit it?", ("08",)),
    Subject("sarkar", "Where does the Weibull end, and the tail of strong winds begin?", ("09",)),
    Subject("bulgaria", "Can a day's highest gust be told from its mean wind?", ("10",)),
    Subject(
        "dutch-wind",
        "What do the two Dutch papers come to on real wind, then and now?",
        ("15", "13", "14"),
        "The Dutch papers on real wind",
    ),
    Subject("design", "Which wind should one design for?", ("11", "16", "12"), "Design winds"),
)
OWN = Subject("own", "", heading="Your own notebooks")
