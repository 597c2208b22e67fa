<script>
const { data } = $props();
</script>

<h1>The archive</h1>
<p>{data.made}</p>
