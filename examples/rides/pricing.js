import { Client, credentials } from '@grpc/grpc-js';
import { loadService } from './proto.js';
import { Refusal } from './refusal.js';
import { required } from './settings.js';

const methods = loadService('pricing.proto', 'pricing.v1.Pricing');
const client = new Client(required('PRICING_ADDRESS'), credentials.createInsecure());
const DEADLINE = Number(process.env.PRICING_DEADLINE_MS ?? 2000);

/** @template Reply @param {string} name @param {object} request @param {number} patience @returns {Promise<Reply>} */
function call(name, request, patience) {
  const method = /** @type {import('@grpc/grpc-js').MethodDefinition<object, Reply>} */ (methods[name]);
  const { path, requestSerialize, responseDeserialize } = method;
  return new Promise((resolve, reject) => {
    const options = { deadline: Date.now() + patience };
    client.makeUnaryRequest(path, requestSerialize, responseDeserialize, request, options, (error, reply) =>
      reply ? resolve(reply) : reject(error),
    );
  });
}

/**
 * Without these nothing can be charged, so the service does not start.
 * @type {{ currency: string, cancellationFee: number }}
 */
export const terms = await call('GetTerms', {}, 10_000).catch((error) => {
  console.error(`pricing does not answer: ${error.message}`);
  process.exit(1);
});

/** @param {string} city @param {number} kilometres @returns {Promise<number>} The fare in cents. */
export async function quote(city, kilometres) {
  try {
    /** @type {{ fare: number }} */
    const { fare } = await call('Quote', { city, distanceMetres: Math.round(kilometres * 1000) }, DEADLINE);
    return fare;
  } catch (error) {
    console.error(`pricing failed: ${error}`);
    throw new Refusal(503, 'fares are unavailable, try again soon');
  }
}
