<script>
import { onMount } from 'svelte';
import { invalidateAll } from '$app/navigation';

const { data } = $props();
let isChecked = $state(false);
// Apps that follow a session do this, and it must not make a kept page load for ever.
onMount(async () => {
  await invalidateAll();
  isChecked = true;
});
</script>

<h1>This task is {data.task}</h1>
{#if isChecked}<p>Checked again</p>{/if}
