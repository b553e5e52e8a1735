import type { GrpcHandlers } from 'coldframe';

const BASE_FARE = 250;
const CENTS_PER_KILOMETRE = 200;

export const handlers: GrpcHandlers = {
  // The service asks this as it starts, before any scenario could stub it.
  'pricing.v1.Pricing/GetTerms': () => ({ currency: 'EUR', cancellationFee: 300 }),
  'pricing.v1.Pricing/Quote': ({ distanceMetres }: { distanceMetres: number }) => ({
    fare: BASE_FARE + Math.round((distanceMetres * CENTS_PER_KILOMETRE) / 1000),
  }),
};
