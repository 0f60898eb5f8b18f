"""Raising the bound beside the search: the linear program, its tree, and for the smallest rings HiGHS."""

from __future__ import annotations

from functools import partial

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import Bound
from ringfast.solver.circuits.bounds.site_sets import MOST_SITES, SiteSets, sites_of
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.search.annealing import TURN_STEPS, Draft, admitted
from ringfast.solver.engine.branching import STAGE, Question, settle
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Search, Turn

from .compact import Compact, variables_for
from .designs import fit
from .set_tree import Gains, Node, SetTree

STEPS_PER_SEARCH_STEP = 1.15  # in the same time, so that neither thread waits for the other
DESIGN_STEPS = 50_000  # for the Python of fitting one
MOST_MISFITS = 30  # designs of one size that are neither fitted nor ruled out, before the tree is given up


class Prover:
    """A move of the search that works on the bound, and returns a plan when the tree leads to one."""

    def __init__(self, run: Run, kinds: Kinds) -> None:
        self.run, self.kinds = run, kinds
        self.active = len(sites_of(run.problem)) <= MOST_SITES and not run.problem.costs
        self.bound: Bound | None = None
        self.proven, self.turn_steps = 0, TURN_STEPS
        self._program: SiteSets | None = None
        self._root: Node | None = None
        self._tree: SetTree | None = None
        self._gains, self._misfits = Gains(), 0

    @property
    def pricing(self) -> bool:
        """Whether the linear program is still to be solved."""
        return self._root is None

    def __call__(self, turn: Turn[Draft]) -> Draft:
        meter = Meter(turn.budget, STEPS_PER_SEARCH_STEP * self.turn_steps)
        if not self._root:
            self.price(meter, turn.state.adms)
        best = turn.state
        while self._root and self.active and not meter.stopped:
            best = self._branch(turn, meter, best)
        turn.meter().spend(int(meter.steps / STEPS_PER_SEARCH_STEP))
        return best

    def price(self, meter: Meter, enough: int) -> None:
        """Work on the linear program, and certify its bound once that is done."""
        program = self._program = self._program or SiteSets(self.run.problem.for_bounds())
        if program.solve(meter, enough):
            self.certify(meter)
            self._root = Node(program.counts, program.master.basis(), program.master.objective, 0)

    def certify(self, meter: Meter) -> None:
        """The linear program's bound so far, if the tree has not yet taken the program over."""
        if self._program and not self._root:
            self.bound = self._program.bound(int(self.run.bound), meter.unlimited())

    def report(self) -> None:
        if self.bound and self.bound > self.run.bound:
            self.run.raise_bound("site sets", self.bound)
        if self.proven > self.run.proven:
            self.run.prove(STAGE, self.proven)

    def _branch(self, turn: Turn[Draft], meter: Meter, best: Draft) -> Draft:
        """Rule out the fewest ADMs that are still open. With no plan in hand, rule out all at once."""
        assert self._program
        assert self._root
        least = max(self.proven, turn.target, self.bound or 0)
        if least >= best.adms or self.run.problem.least_sizes is not None:
            self.active = False
            return best
        adms = least if best.pieces is not None else best.adms - 1
        if not self._tree or not least <= self._tree.adms < best.adms:
            self._tree, self._misfits = SetTree(self._program, self._root, adms, self._gains), 0
        for design in self._tree.designs(meter):
            if self.kinds.problem.kept or self._misfits == MOST_MISFITS:
                self.active = False
                return best
            pieces, refuted, steps = fit(self.kinds, self._program.sites, design, turn.seed, turn.budget)
            if pieces is not None and (draft := admitted(self.kinds, pieces)).adms < best.adms:
                return draft
            if refuted:
                self._tree.rule_out(design)
            self._misfits += not refuted
            meter.spend(steps + DESIGN_STEPS)
        if not self._tree.waiting:
            self.active = self._tree.refuted
            self.proven = self._tree.adms + 1 if self._tree.refuted else self.proven
        return best


def ask_highs(search: Search[Draft], kinds: Kinds, most_variables: int, most_nodes: int) -> None:
    """Look for a better plan, or the proof that there is none, unless the model is too large."""
    run = search.run
    while not run.over():
        adms, any_plan = run.adms - 1, run.best is None
        if not run.may_branch or run.problem.costs or variables_for(kinds, adms) > most_variables:
            return
        compact = Compact(kinds, adms)
        # A model that has only the wavelengths for some plan says nothing of the best, so it gets no costs.
        question = Question(compact.model(not any_plan), adms, 0, partial(_offer, search, compact))
        if not (settle(run, question, most_nodes, None) and any_plan and run.best):
            return


def _offer(search: Search[Draft], compact: Compact, solution: Int64s) -> None:
    search.offer(STAGE, admitted(compact.kinds, compact.pieces(solution)))
