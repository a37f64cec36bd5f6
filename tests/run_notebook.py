"""Run a notebook's cells in IPython, and print what each one shows, as JSON.

A shell takes over its process, so the tests start this as a program.
"""

import json
import sys
from pathlib import Path

from IPython.core.displayhook import DisplayHook
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output


class PublishingHook(DisplayHook):
    """Shows the value of a cell in all its formats, as a kernel does."""

    def write_output_prompt(self):
        pass

    def write_format_data(self, format_dict, md_dict=None):
        self.shell.display_pub.publish(format_dict)


class InlineShell(InteractiveShell):
    def enable_gui(self, gui=None):
        """Inline figures need no event loop."""


def shown_by(shell, source):
    with capture_output() as captured:
        result = shell.run_cell(source, store_history=True)
    result.raise_error()
    # A method such as _repr_html_ that fails only prints its traceback.
    assert not (printed := captured.stdout + captured.stderr), printed
    return [output.data for output in captured.outputs]


if __name__ == "__main__":
    cells = json.loads(Path(sys.argv[1]).read_text("utf-8"))["cells"]
    shell = InlineShell.instance(displayhook_class=PublishingHook)
    shell.enable_matplotlib("inline")
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    print(json.dumps([shown_by(shell, source) for source in sources], default=lambda png: "…"))
