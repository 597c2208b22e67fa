<script>
import { enhance } from '$app/forms';

const { data } = $props();
</script>

<h1>Fetched: {data.tasks}</h1>
<form id="add" method="POST" action="/tasks" use:enhance>
  <input name="title" />
  <button type="submit">Add</button>
</form>
