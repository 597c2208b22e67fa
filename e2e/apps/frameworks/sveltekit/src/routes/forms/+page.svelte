<script>
import { enhance } from '$app/forms';

const { form } = $props();
</script>

<h1>More forms</h1>
<form id="named" method="POST" action="?/add" use:enhance>
  <input name="title" />
  <button type="submit">Add</button>
</form>
<form id="plain" method="POST" action="?/add">
  <input name="title" />
  <button type="submit">Add</button>
</form>
<form id="logout" method="POST" action="?/logout" use:enhance><button type="submit">Leave</button></form>
<p>{form?.errors?.title}</p>
