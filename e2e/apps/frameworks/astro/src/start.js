import { actions } from 'astro:actions';
import { release } from '../release.js';

function start() {
  document.querySelector('#code').textContent = `Code of ${release}`;
  document.documentElement.dataset.ready = '';
}

start();
document.addEventListener('astro:page-load', start);

document.addEventListener('click', async ({ target }) => {
  if (!target.matches('#call button')) return;
  const output = document.querySelector('#call output');
  const { data, error } = await actions.addByCall({ title: document.querySelector('#call input').value });
  output.textContent = error ? `Failed: ${error.code}` : `Done: ${data?.title}`;
});
