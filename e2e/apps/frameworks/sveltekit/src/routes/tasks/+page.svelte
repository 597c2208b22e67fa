<script>
import { enhance } from '$app/forms';

const { data, form } = $props();
</script>

<h1>The tasks</h1>
<ul>{#each data.tasks as task}<li>{task}</li>{/each}</ul>
<form id="add" method="POST" use:enhance>
  <input name="title" />
  <button type="submit">Add</button>
</form>
<p>{form?.error}</p>
<p>{data.made}</p>
