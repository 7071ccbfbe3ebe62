from tdr.ui import navigation

navigation.enter(navigation.WHAT_IF)
