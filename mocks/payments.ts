import { HttpResponse, http } from 'msw';

// What the payment provider does unless a scenario says otherwise: everything goes through.
export const handlers = [
  http.post('/charges', () => HttpResponse.json({ id: `ch_${crypto.randomUUID()}` }, { status: 201 })),
  http.post('/refunds', () => HttpResponse.json({ id: `re_${crypto.randomUUID()}` }, { status: 201 })),
];
