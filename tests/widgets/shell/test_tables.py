from robokin_gui.session.display import LAYERS, TABS
from robokin_gui.widgets.shell.tabs import FEATURES


def test_every_tab_id_has_its_feature():
    assert tuple(feature.key for feature in FEATURES) == TABS


def test_each_switch_and_tab_has_an_action_of_its_own(open_window):
    driver = open_window("pipe-climber", layers=frozenset())
    for layer in LAYERS:
        driver.context.actions[layer].trigger()
        assert driver.session.display.layers == {layer}
        driver.context.actions[layer].trigger()
    for tab in TABS:
        panel = driver.tab(tab)
        assert driver.session.display.tab == tab
        assert panel.isVisible()
