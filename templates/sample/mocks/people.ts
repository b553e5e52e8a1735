import { HttpResponse, http } from 'msw';

// What the mock answers unless a scenario says otherwise.
export default [http.get('/people/:id', ({ params }) => HttpResponse.json({ id: params.id, name: 'Ana' }))];
