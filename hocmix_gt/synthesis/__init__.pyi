from ._chain import Rewiring as Rewiring
from ._coefficients import coefficients as coefficients
from ._configuration import configuration_model as configuration_model
from ._configuration import reshuffled as reshuffled
from ._dial import tune_mixing as tune_mixing
from ._memberships import Memberships as Memberships
from ._rewire import generate as generate
from ._rewire import rewire as rewire
