"""calltide: a call center's changing day, solved exactly and checked against simulation.

The public names load on first use, so that `calltide --help` needs no numerical library.
"""

import lazy_loader as _lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
