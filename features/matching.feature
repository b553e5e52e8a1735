@matching
Feature: Matching a ride with a driver
  The nearest free driver in the city gets the ride.

  Background:
    Given Ana has an account

  @nearest
  Scenario: The nearest driver is sent
    Given Bruno is driving 4 km from the centre of Lisbon
    And Carla is driving 1 km from the centre of Lisbon
    When Ana requests a 5 km ride in Lisbon
    Then Carla is sent to pick up Ana

  @other-city
  Scenario: A driver in another city is not sent
    Given Bruno is driving 1 km from the centre of Porto
    When Ana requests a 5 km ride in Lisbon
    Then no driver is sent to Ana

  @waiting
  Scenario: A waiting passenger gets the first driver to come on duty
    Given Bruno is driving 1 km from the centre of Lisbon
    And Bruno goes off duty
    When Ana requests a 5 km ride in Lisbon
    Then no driver is sent to Ana
    When Carla is driving 9 km from the centre of Lisbon
    Then Carla is sent to pick up Ana

  @busy-driver
  Scenario: A driver takes the next passenger only after the last has been dropped off
    Given Rui has an account
    And Bruno is driving 1 km from the centre of Lisbon
    And Ana requests a 5 km ride in Lisbon
    And Bruno is sent to pick up Ana
    When Rui requests a 2 km ride in Lisbon
    Then no driver is sent to Rui
    When Bruno drops Ana off
    Then Bruno is sent to pick up Rui
