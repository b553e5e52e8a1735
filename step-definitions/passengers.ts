import { Given, Then, When } from '@cucumber/cucumber';
import { cancelRide, joinAsGuest, listRides, requestRide, rideBecomes, signUp } from '../actions/passenger.ts';
import type { World } from '../support/world.ts';

Given('{word} has an account', async function (this: World, name: string) {
  await signUp(this.passenger(name), name);
});

Given('{word} signs up as {string}', async function (this: World, name: string, account: string) {
  await joinAsGuest(this.passenger(name), this.scenario.fill(account));
});

When('{word} requests a {int} km ride in {word}', async function (this: World, name: string, km: number, city: string) {
  await requestRide(this.passenger(name), city, km);
});

When('{word} books a {int} km ride in {string}', async function (this: World, name: string, km: number, city: string) {
  (await requestRide(this.passenger(name), this.scenario.fill(city), km)).expectStatus(201);
});

When('{word} cancels the ride', async function (this: World, name: string) {
  await cancelRide(this.passenger(name));
});

Then("{word}'s ride is {word}", async function (this: World, name: string, status: string) {
  await rideBecomes(this.passenger(name), status);
});

Then('{word} has no rides', async function (this: World, name: string) {
  (await listRides(this.passenger(name))).expect('equals', { items: [] });
});

Then('the request is refused: {string}', function (this: World, error: string) {
  this.scenario.response.expect('equals', { error });
});
