// Files that the tests add to a project that `coldframe init` has set up.

/** Asks V8 which scripts it has compiled, which shows a second copy however it was loaded. */
export const ONE_COPY = {
  'features/copies.feature': `
    Feature: Loading
      Scenario Outline: One copy
        When I send a GET request to "/greetings/1"
        Then one script is loaded that matches "<pattern>"
        Examples:
          | pattern                                                        |
          | coldframe/dist/shared/core-.*js                                |
          | @cucumber/cucumber/lib/support_code_library_builder/index.m?js |
          | node_modules/msw/lib/.*/(HttpResponse\\|http-response)[^/]*js  |`,
  'step-definitions/copies.ts': `
    import assert from 'node:assert/strict';
    import { Session } from 'node:inspector';
    import { Then } from '@cucumber/cucumber';
    import { ColdframeError } from 'coldframe';
    import type { World } from '../support/world.ts';

    Then('one script is loaded that matches {string}', function (this: World, pattern: string) {
      const urls: string[] = [];
      const session = new Session();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
      session.post('Debugger.enable');
      session.disconnect();
      const copies = urls.filter((url) => new RegExp(pattern).test(url));
      assert.equal(copies.length, 1, copies.join('\\n'));
      assert.throws(() => this.scenario.service('unknown'), ColdframeError);
    });`,
};

/** A service that we did not write, tested with built-in steps alone. It keeps its data in memory. */
export const JSON_SERVER = {
  'blog/coldframe.yml': `
    services:
      blog:
        command: npx json-server --host 127.0.0.1 --port \${blog.port} --quiet data.cjs
        ports: { http: auto }
        ready: { http: /posts }
        stateful: true`,
  'blog/data.cjs': `module.exports = () => ({ posts: [{ id: 1, title: 'First' }] });`,
  'blog/posts.feature': `
    Feature: Posts
      Scenario Outline: Each scenario finds the first post and its own
        When I send a POST request to "/posts" with:
          """
          { "title": "<title>" }
          """
        Then the response status is 201
        And I remember "$.id" as "id"
        When I send a GET request to "/posts"
        Then the response equals:
          """
          [{ "id": 1, "title": "First" }, { "id": "{{id}}", "title": "<title>" }]
          """
        Examples:
          | title  |
          | Second |
          | Other  |`,
};

export const NODE_TEST = {
  'greeter.test.mjs': `
    import assert from 'node:assert/strict';
    import { after, test } from 'node:test';
    import { Lane } from 'coldframe';

    const lane = await Lane.start();
    after(() => lane.stop());

    const expectGreeting = (message) =>
      lane.scenario(async (scenario) => {
        (await scenario.http().get('/greetings/7')).expectStatus(200).expect('equals', { message });
      });

    test('greets', () => expectGreeting('Hello, Ana!'));
    test('fails on another greeting', () => assert.rejects(expectGreeting('Hi'), /Hello, Ana!/));`,
};

/** The embedded servers, beside the sample. */
export const EMBEDDED = {
  'environments/embedded.yml': `
    databases:
      db: { type: postgres, migrations: migrations }
    queues:
      events: { type: mqtt, topics: [greet, greeted] }
    services:
      relay:
        command: [node, relay.mjs, "\${events.url}"]
        ready: { log: subscribed }`,
  'environments/migrations/001.sql': 'create table people (id serial primary key, name text not null);',
  'environments/relay.mjs': `
    import mqtt from 'mqtt';
    const client = await mqtt.connectAsync(process.argv[2]);
    client.on('message', (_, payload) => client.publish('greeted', payload));
    await client.subscribeAsync('greet');
    console.log('subscribed');`,
  'embedded/servers.feature': `
    Feature: Embedded servers
      Scenario Outline: Each scenario begins clean
        When I run the SQL:
          """sql
          insert into people (name) values ('<name>')
          """
        Then the table "people" contains exactly:
          | id | name   |
          | 1  | <name> |
        When I publish to "greet":
          """
          { "name": "<name>" }
          """
        Then "greeted" receives a message matching:
          """
          { "name": "<name>" }
          """
        Examples:
          | name |
          | Ana  |
          | Bo   |
          | Cy   |`,
  'embedded/held.feature': `
    Feature: Held
      Scenario Outline: It waits to be killed
        Given a mark is left
        Then within 5 minutes, "greeter" logs "<line>"
        Examples:
          | line  |
          | never |
          | ever  |`,
  'step-definitions/mark.ts': `
    import { appendFileSync } from 'node:fs';
    import { Given } from '@cucumber/cucumber';

    Given('a mark is left', () => appendFileSync('marks', 'x'));`,
};
