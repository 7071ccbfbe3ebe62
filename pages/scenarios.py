from tdr.ui import navigation

navigation.enter(navigation.SCENARIOS)
