"""dev"""
import math
from typing import Any
import numpy as np
from numba import njit
from phoenics.acquisition import acquisition, acquisition_mixture
from phoenics.asktell import AskTell, unit_values
from phoenics.kernels import Kernels
from phoenics.plus.improvement import ascend, scores
from phoenics.plus.process import Process
from phoenics.plus.tune import T

@njit(cache=True)
def spread_out(points, order, gap, most):
    while True:
        kept, count = np.empty(most + 1, np.int64), 0
        for i in order:
            free = True
            for k in kept[:count]:
                s = 0.0
                for a in range(points.shape[1]):
                    s += (points[i, a] - points[k, a]) ** 2
                if s < gap * gap:
                    free = False
                    break
            if free:
                kept[count] = i
                count += 1
                if count > most:
                    break
        if count <= most:
            return kept[:count]
        gap *= 1.3

class PhoenicsPlus(AskTell):
    def __init__(self, bounds, batch_size=1, seed=None, *, without=()):
        super().__init__(bounds, batch_size, seed)
        self.w = frozenset(without)
        self.G, self.L = Process(self._dim, self.w), Process(self._dim, self.w)
        self.floor = {m: f for m, f in {"global": T.fg, "local": T.fl, "density": T.fd, "axis": T.fa, "funnel": T.ff}.items() if f and m not in self.w}
        self.pay = dict.fromkeys(self.floor, 0.0)
        self.due = dict.fromkeys(self.floor, 0.0)
        self.asked = {}
        self.log = []

    def _learn(self, unit, values):
        old = self._values[: -len(values)]
        for x, v in zip(unit, values):
            m = self.asked.pop(x.tobytes(), None)
            if m and np.isfinite(old).any():
                b = np.nanmin(old)
                good = b - v > T.sig * (np.nanquantile(old, .25) - b)
                self.pay[m] = T.decay * self.pay[m] + (1 - T.decay) * good
                self.log.append((m, v))

    def _propose(self):
        d = self._dim
        self.y = unit_values(self._values)
        self.order = np.argsort(self.y, kind="stable")
        self.fitted = {}
        pending = self._pending
        for _ in range(self.batch_size):
            tot = sum(self.floor.values()) + sum(self.pay.values())
            for m in self.due:
                self.due[m] += (self.floor[m] + self.pay[m]) / tot
            m = max(self.due, key=self.due.get)
            self.due[m] -= 1
            x = None
            if len(self.y) + len(pending) > T.init and self.y.max() > 0:
                x = getattr(self, "m_" + m)(pending)
            if x is None or np.abs(np.concatenate([self._points, pending]) - x).max(axis=1).min() < 1e-9:
                x = self.m_density(pending, -1.0)
            self.asked[self._space.to_unit(self._space.from_unit(x)).tobytes()] = m
            pending = np.concatenate([pending, x[None]])
        return pending[-self.batch_size :]

    def m_density(self, pending, lam=None):
        d, rng = self._dim, self._rng
        if lam is None: lam = rng.choice([-1., T.lam]) if hasattr(T,'lam') else -1.
        pts = np.concatenate([self._points, pending])
        ranks = np.searchsorted(self.y[self.order], self.y) / len(self.y)
        v = np.append(np.sqrt(ranks), np.ones(len(pending)))
        width = T.kw * 0.5 * len(pts) ** (-1 / d) 
        width = min(width, 0.15)
        mix = acquisition_mixture(Kernels(pts[None], np.full((1, *pts.shape), width)), v)
        c = rng.random((64, d))
        return c[np.argmin(acquisition(mix, c, lam))]

    def model(self, kind):
        if kind not in self.fitted:
            d, X = self._dim, self._points
            c = X[self.order[0]]
            if kind == "G":
                idx = spread_out(X, self.order, T.thin * math.sqrt(d), T.cap + T.capd * d)
                R = T.gs * 0.5
            else:
                dist = np.sqrt(((X - c) ** 2).sum(axis=1))
                idx = np.argsort(dist, kind="stable")[: T.k0 + T.kd * d]
                R = max(dist[idx[-1]] / math.sqrt(d), 1e-9)
            y = unit_values(self.y[idx])
            if len(idx) < 3 or y.max() == 0:
                self.fitted[kind] = None
            else:
                gp = getattr(self, kind)
                gp.fit((X[idx] - c) / R, y)
                self.fitted[kind] = gp, c, R, (X[idx[np.argmin(gp.means)]] - c) / R
        return self.fitted[kind]

    def search(self, kind, pending, axis=False):
        if not (m := self.model(kind)): return None
        gp, c, R, best = m
        d, rng, N = self._dim, self._rng, T.cand
        post = gp.expect((pending - c) / R)
        low, high = -c / R, (1 - c) / R
        if kind == "L":
            low, high = np.maximum(low, best - T.box), np.minimum(high, best + T.box)
        U = low + (high - low) * rng.random((N, d))
        if axis:
            mask = np.arange(d) == rng.integers(d)
            low, high = np.where(mask, low, best), np.where(mask, high, best)
            C = np.where(mask, U[:32], best)
        else:
            near = best + rng.standard_normal((N // 4, d)) * 10 ** rng.uniform(-2.5, -.3, (N // 4, 1))
            mask = np.arange(d) == rng.integers(d, size=(N // 2, 1))
            C = np.concatenate([np.clip(near, low, high), np.where(mask, U[: N // 2], best), U[:: 1 if kind == "G" else 4]])
        s = scores(C, post)
        starts = [np.argmax(s)] if axis else [np.argmax(s[: N // 4]), N // 4 + np.argmax(s[N // 4 :])]
        x, sc = max((ascend(C[i], low, high, post) for i in starts), key=lambda r: r[1])
        return np.clip(c + R * x, 0, 1)

    def m_global(self, pending): return self.search("G", pending)
    def m_local(self, pending): return self.search("L", pending)
    def m_axis(self, pending): return self.search("G", pending, True)

    def m_funnel(self, pending):
        return None
