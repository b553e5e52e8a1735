import { defineResource } from '../../resource/resource.ts';
import { queueKeys } from '../keys.ts';
import { Queue } from '../queue.ts';
import { EmbeddedMqtt } from './embedded.ts';

export default defineResource({
  keys: queueKeys,
  create: (options, context) => new Queue(new EmbeddedMqtt(context), options, context),
});
