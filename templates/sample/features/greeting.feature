Feature: Greetings

  Scenario: A person is greeted by name
    When I send a GET request to "/greetings/7"
    Then the response status is 200
    And the greeting is "Hello, Ana!"
    And "people" received GET "/people/7"

  Scenario: The directory of people is down
    Given "people" answers GET "/people/7" with status 503
    When I send a GET request to "/greetings/7"
    Then the response status is 502
    And the response matches:
      """
      { "error": "{{any string}}" }
      """
