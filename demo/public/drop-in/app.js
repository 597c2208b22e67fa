const form = document.querySelector('form');
const status = document.querySelector('#status');
const log = document.querySelector('#log');

// The page works without `hf`. It is used only to show what Holdfast is doing.
const ready = Holdfast.ready.catch((error) => console.warn(error.message));

function line(text, remark) {
  const item = document.createElement('li');
  item.append(text, Object.assign(document.createElement('small'), { textContent: remark }));
  return item;
}

async function readLog() {
  const response = await fetch('/api/sightings').catch(() => undefined);
  if (!response?.ok) return { sightings: [], source: 'The log is out of reach.' };
  const cached = response.headers.get('Cache-Status')?.includes('holdfast; hit');
  return {
    sightings: await response.json(),
    source: cached ? `Cached, ${response.headers.get('Age')} s old.` : 'Live from the server.',
  };
}

let latest = 0;
async function show() {
  const turn = ++latest;
  const hf = await ready;
  const { sightings, source } = await readLog();
  const waiting = (await hf?.outbox.export()) ?? [];
  if (turn !== latest) return;
  status.textContent = source;
  log.replaceChildren(
    ...waiting
      .filter(({ state }) => state !== 'failed')
      .reverse()
      .map(({ body }) => line(JSON.parse(body).text, 'Pending')),
    ...sightings.map(({ text, receivedAt }) => line(text, new Date(receivedAt).toLocaleTimeString())),
  );
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  await ready;
  const response = await fetch('/api/sightings', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ text: form.elements.text.value }),
  }).catch(() => undefined);
  if (response?.ok) {
    form.reset();
    await show();
  } else {
    status.textContent = 'That was not saved. Try again.';
  }
});

const hf = await ready;
hf?.on('shell-kept', () => document.querySelector('#ready').removeAttribute('hidden'));
hf?.on('write-delivered', show);
hf?.on('write-failed', show);
await show();
