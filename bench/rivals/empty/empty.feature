Feature: An empty run

  Scenario: Nothing
    Given nothing
