Feature: Short links

  Scenario: A short link leads to its address
    Given "blocklist" answers GET "/hosts/garden.example" with status 404
    When I send a POST request to "/links" with:
      """
      { "url": "https://garden.example/cucumbers" }
      """
    Then the response header "Location" is "/links/1"
    When I send a GET request to "/links/1"
    Then the response status is 302
    And the response header "Location" is "https://garden.example/cucumbers"

  Scenario: A blocked host gets no link
    Given "blocklist" answers GET "/hosts/slugs.example" with status 200
    When I send a POST request to "/links" with:
      """
      { "url": "https://slugs.example" }
      """
    Then the response status is 403
    When I send a GET request to "/links/1"
    Then the response status is 404
