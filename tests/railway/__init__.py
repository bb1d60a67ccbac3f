r"""The small railway that the tests share. Mileposts rise northward; clearance points are 0.05 inside each switch.

 0  2    10   11    25  29  30   31  45  50  55  60 65  66  70  75 80  88  95 100  101  120
 Harbor    Ash     Mill  \    Beech  Cove \  X     Dune \  Edge    CP  CP  CP   Fjord   Glen
 ==.======\=====/===|=====\==\=====/=======\==========.==\==.===|==\===XX==/===\=====/====
           siding        spur siding    Quarry Q0-Q12   Upland       Main 2     siding
 yard|------------- TWC, unsignaled ------------|TWC, signaled|----------- CTC -----------|

NSS Beech is a spring switch and X a diamond. Coast and Quarry are on the South desk, Upland (U0-U30) on the North.
Dispatchers: dora, dean. Supervisor: sam. Employees: amy, bob, cal, eve, fay, gus, hal. Trains: CPR 1, 2 and 3.
"""

from pathlib import Path

FILES = Path(__file__).parent
T1, T2, T3 = "CPR 1", "CPR 2", "CPR 3"
