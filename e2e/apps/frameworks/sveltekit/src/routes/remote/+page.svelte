<script>
import { addByCommand, addByForm, getTask, getTasks } from './tasks.remote.js';

const tasks = getTasks();
let title = $state('');
let outcome = $state('');

async function show(promise) {
  outcome = 'Waiting';
  outcome = await promise.then(
    (value) => `Done: ${value}`,
    () => 'Failed',
  );
}
</script>

<h1>Remote functions</h1>
<p>{tasks.error ? 'No list' : tasks.current?.join()}</p>
<form id="form" {...addByForm}>
  <input name="title" />
  <button type="submit">Add</button>
</form>
<p>{addByForm.fields.allIssues()?.[0].message}</p>
<div id="command">
  <input name="title" bind:value={title} />
  <button type="button" onclick={() => show(addByCommand({ title }))}>Add</button>
</div>
<button id="batch" type="button" onclick={() => show(getTask(0))}>Look up</button>
<p>{outcome}</p>
