"""Numerical methods that solve the delay equation y'(t) = Σ M_d·y(t − d) from a constant history.

With one constant delay, the solution is exact to round-off:

- `one_delay`: the integrator, which combines the next three.
- `method_of_steps`: Taylor polynomials, one for each delay interval.
- `slow_modes`: reduction to an ordinary differential equation, once the fast modes have died out.
- `matrix_exponential`: the solution of that equation at any time.

With several delays, sampling or a delay that varies, it is stepped:

- `two_phase`: the integrator, which starts with `chebyshev` or `sampled` and may go on with `pade`.
- `chebyshev`: adaptive Chebyshev collocation, for continuous controllers.
- `sampled`: the exact recursion of sampled controllers.
- `pade`: long steps of the discretised generator, for constant delays.
- `interface`: the base class of those three steppers.

`packets` steps agents whose links lose or reorder packets. `budget` limits the work of all of them, and `deviation`
defines the variables that they integrate. `course` describes events, and `varying_delay` the swing.
`core.simulation.solution` chooses the integrator.
"""
