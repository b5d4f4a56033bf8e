from ._chain import Rewiring as Rewiring
from ._configuration import configuration_model as configuration_model
from ._rewire import generate as generate
from ._rewire import rewire as rewire
