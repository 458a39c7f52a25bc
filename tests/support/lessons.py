"""Running a notebook without a browser."""

import nbclient
import nbformat

SECONDS = 300  # for a cell


def execute(notebook, folder, preamble=""):
    """A kernel that overruns prints all its threads' stacks. The notebook keeps its own cells only."""
    watch = f"import faulthandler, sys; faulthandler.dump_traceback_later({SECONDS - 10}, file=sys.__stderr__)\n"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(watch + preamble))
    client = nbclient.NotebookClient(notebook, timeout=SECONDS, record_timing=False)
    # By default nbclient answers each Output widget as a browser would. On a busy machine that can stall the kernel.
    client.comm_open_handlers = {}
    client.execute(cwd=str(folder))
    del notebook.cells[0]
