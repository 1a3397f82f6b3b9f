"""The one table of workspace maps. Its keys are saved in scenes, and its order is that of the Workspace tab."""

from robokin_gui.session.workspace.maps.branches import BranchCountMap, ManipulabilityMap
from robokin_gui.session.workspace.maps.dexterity import DexterityMap, DextrousMap
from robokin_gui.session.workspace.maps.kind import MapKind
from robokin_gui.session.workspace.maps.reachable import ReachableMap

MAPS: dict[str, MapKind] = {
    "reachable": ReachableMap(),
    "dextrous": DextrousMap(),
    "dexterity": DexterityMap(),
    "branches": BranchCountMap(),
    "manipulability": ManipulabilityMap(),
}
