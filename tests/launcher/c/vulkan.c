/* Starts Vulkan twice, and ends well if that works. */

#include <vulkan/vulkan.h>

int main(void)
{
    for (int round = 0; round < 2; round++) {
        const char *layer = "VK_LAYER_KHRONOS_validation";
        VkInstanceCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
            .enabledLayerCount = 1,
            .ppEnabledLayerNames = &layer,
        };
        VkInstance instance;
        uint32_t count = 0;
        if (vkCreateInstance(&info, 0, &instance) != VK_SUCCESS) return 1;
        if (vkEnumeratePhysicalDevices(instance, &count, 0) != VK_SUCCESS || !count) return 2;
        if (!vkGetInstanceProcAddr(instance, "vkDestroyInstance")) return 3;
        vkDestroyInstance(instance, 0);
    }
}
