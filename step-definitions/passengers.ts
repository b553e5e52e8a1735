import { Given, Then, When } from '@cucumber/cucumber';
import type { World } from '../support/world.ts';

Given('{word} has an account', async function (this: World, name: string) {
  const passenger = this.scenario.actor(name);
  const json = { name, email: `${name.toLowerCase()}@example.com`, card: `card-${name}` };
  const account = (await passenger.http().post('/passengers', { json })).expectStatus(201);
  passenger.setHeader('Authorization', `Bearer ${account.at<string>('$.token')}`);
});

When('{word} requests a {int} km ride in {word}', async function (this: World, name: string, y: number, city: string) {
  const json = { city, pickup: { x: 0, y: 0 }, dropoff: { x: 0, y } };
  const response = await this.scenario.actor(name).http().post('/rides', { json });
  if (response.status === 201) this.rideIds.set(name, response.at<string>('$.id'));
});

When('{word} cancels the ride', async function (this: World, name: string) {
  await this.scenario
    .actor(name)
    .http()
    .post(`/rides/${this.rideOf(name)}/cancel`);
});

Then("{word}'s ride is {word}", async function (this: World, name: string, status: string) {
  await this.scenario
    .actor(name)
    .http()
    .expectEventually(`/rides/${this.rideOf(name)}`, 'matches', { status });
});

Then('{word} has no rides', async function (this: World, name: string) {
  (await this.scenario.actor(name).http().get('/rides')).expectStatus(200).expect('equals', { items: [] });
});

Then('the request is refused: {string}', function (this: World, error: string) {
  this.scenario.response.expect('equals', { error });
});
