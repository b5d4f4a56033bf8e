from ._coefficients import coefficients as coefficients
from ._configuration import configuration_model as configuration_model
from ._configuration import reshuffled as reshuffled
from ._dial import tune_mixing as tune_mixing
from ._generate import generate as generate
from ._memberships import Memberships as Memberships
from ._result import Rewiring as Rewiring
from ._rewire import rewire as rewire
