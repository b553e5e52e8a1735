import { defineParameterType, Given, Then, When } from '@cucumber/cucumber';
import { askForRefund, payWith } from '../actions/passenger.ts';
import type { World } from '../support/world.ts';

defineParameterType({
  name: 'euros',
  regexp: /€\d+\.\d\d/,
  transformer: (text: string): number => Number(text.replace(/\D/g, '')),
});

Given('pricing quotes {euros}', function (this: World, fare: number) {
  this.scenario.grpcMock('pricing').answer('pricing.v1.Pricing/Quote', { body: { fare } });
});

Given('pricing is down', function (this: World) {
  this.scenario.grpcMock('pricing').answer('pricing.v1.Pricing/Quote', { status: 'UNAVAILABLE' });
});

Given("{word}'s card is declined", function (this: World, name: string) {
  const when = { matching: { card: `card-${name}` } };
  this.scenario.httpMock('payments').answer('POST /charges', { when, status: 402, json: { error: 'card_declined' } });
});

When('{word} pays with another card', async function (this: World, name: string) {
  await payWith(this.passenger(name), `spare-card-${name}`);
});

When('{word} asks for a refund', async function (this: World, name: string) {
  await askForRefund(this.passenger(name));
});

Then('the fare is {euros}', function (this: World, fare: number) {
  this.scenario.response.expectStatus(201).expect('matches', { fare });
});

Then('{word} is charged {euros}', async function (this: World, name: string, amount: number) {
  const { rideId } = this.passenger(name);
  const [call] = await this.scenario
    .httpMock('payments')
    .expectCall('POST /charges', { matching: { reference: rideId }, times: 1 });
  this.scenario.expect(call?.body, 'matches', { amount, currency: 'EUR', card: `card-${name}` });
  await this.scenario
    .database()
    .table('charges')
    .expectRows('contains', [{ ride_id: rideId, amount }]);
});

Then('{word} is not charged', async function (this: World, name: string) {
  await this.scenario
    .httpMock('payments')
    .expectNoCall('POST /charges', { matching: { reference: this.passenger(name).rideId } });
});

Then('{word} gets {euros} back', async function (this: World, name: string, amount: number) {
  await this.scenario.httpMock('payments').expectCall('POST /refunds', { matching: { amount }, times: 1 });
  const refund = { ride_id: this.passenger(name).rideId, reason: 'refund', amount: -amount };
  await this.scenario.database().table('charges').expectRows('contains', [refund]);
});
