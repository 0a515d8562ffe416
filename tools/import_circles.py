"""A contract for import-linter: no modules import each other in a circle, however long.

Its `acyclic_siblings` takes a subpackage as one module, and so sees circles that are not there.
"""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output


class NoCircles(Contract):
    """Imports inside functions, and those for type checking, count too."""

    def check(self, graph, verbose):
        modules = sorted(graph.modules)
        importers = {m: sorted(graph.find_modules_that_directly_import(m)) for m in modules}
        try:
            TopologicalSorter(importers).prepare()
        except CycleError as error:
            return ContractCheck(kept=False, metadata={"circle": error.args[1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error(" -> ".join(check.metadata["circle"]))
