@service:notes
Feature: Notes

  Scenario: A note is stored
    When I send a POST request to "/notes" with:
      """
      { "text": "thé" }
      """
    Then the response status is 201
    And the table "notes" contains:
      | id | text |
      | 1  | thé  |

  Scenario: Rows can be set up and counted
    Given the table "notes" has the rows:
      | id | text   | tags       |
      | 7  | coffee | ["a", "b"] |
    When I run the SQL:
      """
      update notes set text = 'cocoa' returning id
      """
    Then the table "notes" has 1 row
