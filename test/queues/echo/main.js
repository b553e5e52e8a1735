// A service that copies each message from PREFIX.in to PREFIX.out, through a lasting subscription.
// It never acknowledges "hold", and asks for "later" to be delivered again after a delay.
const [kind, url, prefix] = process.argv.slice(2);
const { default: connect } = await import(`./${kind}.js`);

await connect({ url, name: prefix, input: `${prefix}.in`, output: `${prefix}.out` }, (body, { copy, postpone }) => {
  console.log(`got ${body}`);
  if (String(body) === 'later') return postpone?.();
  if (String(body) !== 'hold') return copy();
});
console.log('subscribed');
