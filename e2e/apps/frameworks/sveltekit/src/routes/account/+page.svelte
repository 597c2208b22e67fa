<script>
import { enhance } from '$app/forms';

const { data } = $props();
</script>

<h1>Hello, {data.name}</h1>
<form id="enter" method="POST" action="?/login" use:enhance><button type="submit">Enter</button></form>
<form id="leave" method="POST" action="?/logout" use:enhance><button type="submit">Leave</button></form>
