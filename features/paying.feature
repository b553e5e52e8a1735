@paying
Feature: Paying for a ride
  The card is charged once, when the passenger is dropped off.

  Background:
    Given Ana has an account
    And Bruno is driving 1 km from the centre of Lisbon
    And Ana requests a 5 km ride in Lisbon
    And Bruno is sent to pick up Ana

  @complete
  Scenario: The fare is charged at the drop-off
    When Bruno drops Ana off
    Then Ana is charged €12.50
    And Ana's ride is paid
    And "ride.completed" receives 1 message

  @declined-card
  Scenario: A declined card leaves the ride unpaid until another is given
    Given Ana's card is declined
    When Bruno drops Ana off
    Then Ana's ride is unpaid
    And "payment.failed" receives 1 message
    When Ana pays with another card
    Then Ana's ride is paid

  @lost-answer
  Scenario: A charge whose answer is lost is sent again under the same key
    Given "payments" drops the connection on POST "/charges" once
    When Bruno drops Ana off
    Then "payments" received POST "/charges" with the header "Idempotency-Key" set to "{{any as key}}"
    And "payments" received POST "/charges" 2 times with the header "Idempotency-Key" set to "{{key}}"
    And Ana's ride is paid

  @refund
  Scenario: A paid ride is refunded once
    Given Bruno drops Ana off
    When Ana asks for a refund
    And Ana asks for a refund
    Then the request is refused: "the ride is refunded"
    And Ana gets €12.50 back
