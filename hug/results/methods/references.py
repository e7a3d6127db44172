"""A paragraph of methods, with the works that it cites."""

from collections.abc import Iterable
from typing import NamedTuple, Self

METHODS = "methods.txt"

_WORKS = {
    "Christophersen and Hooper 1992": "Christophersen, N. and Hooper, R. P. (1992). Multivariate analysis of stream "
    "water chemical data: the use of principal components analysis for the end-member mixing problem. Water Resources "
    "Research 28(1), 99–107. doi:10.1029/91WR02518",
    "Cressie 1993": "Cressie, N. A. C. (1993). Statistics for Spatial Data, revised edition. Wiley, New York. "
    "doi:10.1002/9781119115151",
    "Hooper 2003": "Hooper, R. P. (2003). Diagnostic tools for mixing models of stream water chemistry. Water "
    "Resources Research 39(3). doi:10.1029/2002WR001528",
    "Maier 2014": "Maier, M. J. (2014). DirichletReg: Dirichlet regression for compositional data in R. Research "
    "Report Series 125, Department of Statistics and Mathematics, WU Vienna University of Economics and Business.",
    "Phillips and Koch 2002": "Phillips, D. L. and Koch, P. L. (2002). Incorporating concentration dependence in "
    "stable isotope mixing models. Oecologia 130, 114–125. doi:10.1007/s004420100786",
    "Reype et al. 2022": "Reype, C., Stoica, R. S., Richard, A. and Deaconu, M. (2022). An interaction point process "
    "for Bayesian detection of multiple sources in groundwaters from hydrochemical data. arXiv:2208.00959",
    "Vehtari et al. 2021": "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021). "
    "Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian "
    "Analysis 16(2), 667–718. doi:10.1214/20-BA1221",
    "Vuong 1989": "Vuong, Q. H. (1989). Likelihood ratio tests for model selection and non-nested hypotheses. "
    "Econometrica 57(2), 307–333. doi:10.2307/1912557",
}


class Methods(NamedTuple):
    paragraph: str
    references: list[str]

    @classmethod
    def of(cls, sentences: Iterable[str], version: str) -> Self:
        paragraph = " ".join(sentences)
        works = [work for citation, work in _WORKS.items() if f"{citation})" in paragraph]
        return cls(paragraph, sorted([*works, f"Hug developers. Hug (hug-sources), version {version}. Software."]))

    def __str__(self) -> str:
        return "\n\n".join([self.paragraph, "References", *self.references]) + "\n"
