#!/usr/bin/env python3
"""gff from Python, through ctypes. usage: evolve.py [path of libgff.so]"""
import sys
from ctypes import CDLL, byref, c_char_p, c_double, c_size_t, c_void_p

gff = CDLL(sys.argv[1] if len(sys.argv) > 1 else "libgff.so.0")
gff.gff_open.restype = c_void_p
gff.gff_last_error.restype = gff.gff_last_messages.restype = c_char_p
runtime = c_void_p(gff.gff_open())


def call(name, *arguments):
    status = getattr(gff, "gff_" + name)(runtime, *arguments)
    sys.stderr.write(gff.gff_last_messages(runtime).decode())
    if status != 0:
        raise RuntimeError(gff.gff_last_error(runtime).decode())


low, high, bins, mean = c_void_p(), c_void_p(), c_size_t(), c_double()
call("run", b"ptd = gff.observable(function(z, x1, x2) return z^2*x1 + (1-z)^2*x2 end)")
call("set_from_lua", b"ptd:extract(gff.sample(100))", byref(low))
call("set_evolve", low, c_double(4000), None, byref(high))
call("set_moment", high, b"g", 1, byref(mean))
print(f"gluon mean at 4000 GeV: {mean.value:.4f}")

call("set_bins", high, byref(bins))
edges, gluon = (c_double * (bins.value + 1))(), (c_double * bins.value)()
call("set_edges", high, edges, c_size_t(len(edges)))
call("set_probabilities", high, b"g", gluon, c_size_t(len(gluon)))
peak = max(range(bins.value), key=lambda i: gluon[i] / (edges[i + 1] - edges[i]))
print(f"{bins.value} bins hold {sum(gluon):.4f}; the peak starts at {edges[peak]:.4g}")

gff.gff_close(runtime)
