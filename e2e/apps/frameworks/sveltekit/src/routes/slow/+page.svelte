<script>
const { data } = $props();
</script>

<h1>First part</h1>
{#await data.last then text}<p>{text}</p>{/await}
