<script setup>
definePageMeta({ redirect: '/archive' });
</script>
