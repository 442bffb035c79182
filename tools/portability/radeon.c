// Compiles SPIR-V on the first Vulkan device, and prints the driver's statistics as NAME=VALUE.
//
//     radeon ENTRY [uniform:GROUP:N | storage:GROUP:N]... < MODULE
//
// With RADV_FORCE_FAMILY set, Mesa's driver for AMD offers a device that needs no hardware.

#include <stdio.h>
#include <stdlib.h>
#include <vulkan/vulkan.h>

#define MOST 64
#define GROUPS 4

static void check(VkResult result, const char *call) {
    if (result < 0) {
        fprintf(stderr, "error: %s returned %d\n", call, result);
        exit(1);
    }
}
#define CHECK(call) check(call, #call)

static VkDevice open_device(void) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .apiVersion = VK_API_VERSION_1_2};
    VkInstanceCreateInfo options = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application};
    VkInstance instance;
    CHECK(vkCreateInstance(&options, NULL, &instance));
    uint32_t count = 1;
    VkPhysicalDevice adapter;
    CHECK(vkEnumeratePhysicalDevices(instance, &count, &adapter));
    check(count ? VK_SUCCESS : VK_ERROR_INCOMPATIBLE_DRIVER, "the search for a device");

    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueCount = 1,
                                     .pQueuePriorities = &(float){1}};
    VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
        .pipelineExecutableInfo = VK_TRUE};
    VkPhysicalDeviceFeatures features = {
        .robustBufferAccess = VK_TRUE, .shaderFloat64 = VK_TRUE, .shaderInt64 = VK_TRUE};
    const char *extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
    VkDeviceCreateInfo request = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = &statistics,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = 1,
                                  .ppEnabledExtensionNames = &extension,
                                  .pEnabledFeatures = &features};
    VkDevice device;
    CHECK(vkCreateDevice(adapter, &request, NULL, &device));
    return device;
}

static VkDescriptorSetLayout make_set(VkDevice device, uint32_t index, int count, char **words) {
    VkDescriptorSetLayoutBinding bindings[MOST];
    uint32_t used = 0, its_group, place;
    for (int i = 0; i < count && used < MOST; i++) {
        if (sscanf(words[i], "%*[a-z]:%u:%u", &its_group, &place) == 2 && its_group == index) {
            bindings[used++] = (VkDescriptorSetLayoutBinding){
                .binding = place,
                .descriptorType = words[i][0] == 'u' ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
                                                     : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                .descriptorCount = 1,
                .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT};
        }
    }
    VkDescriptorSetLayoutCreateInfo group = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = used,
        .pBindings = bindings};
    VkDescriptorSetLayout set;
    CHECK(vkCreateDescriptorSetLayout(device, &group, NULL, &set));
    return set;
}

static VkPipelineLayout make_layout(VkDevice device, int count, char **words) {
    VkDescriptorSetLayout sets[GROUPS];
    for (uint32_t index = 0; index < GROUPS; index++) {
        sets[index] = make_set(device, index, count, words);
    }
    VkPipelineLayoutCreateInfo whole = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                        .setLayoutCount = GROUPS,
                                        .pSetLayouts = sets};
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(device, &whole, NULL, &layout));
    return layout;
}

static VkPipeline compile(VkDevice device, const char *entry, VkPipelineLayout layout) {
    static uint32_t code[1 << 22];
    VkShaderModuleCreateInfo source = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                       .codeSize = fread(code, 1, sizeof code, stdin),
                                       .pCode = code};
    VkShaderModule module;
    CHECK(vkCreateShaderModule(device, &source, NULL, &module));
    VkComputePipelineCreateInfo request = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .module = module,
                  .pName = entry},
        .layout = layout};
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &request, NULL, &pipeline));
    return pipeline;
}

static void print_statistics(VkDevice device, VkPipeline pipeline) {
    PFN_vkGetPipelineExecutableStatisticsKHR get =
        (void *)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR");
    VkPipelineExecutableInfoKHR executable = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, .pipeline = pipeline};
    VkPipelineExecutableStatisticKHR found[MOST];
    uint32_t count = MOST;
    for (uint32_t i = 0; i < count; i++) {
        found[i] = (VkPipelineExecutableStatisticKHR){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
    }
    CHECK(get(device, &executable, &count, found));
    for (uint32_t i = 0; i < count; i++) {
        printf("%s=%llu\n", found[i].name, (unsigned long long)found[i].value.u64);
    }
}

int main(int count, char **arguments) {
    if (count < 2) {
        fputs("usage: radeon ENTRY [uniform:GROUP:N | storage:GROUP:N]... < MODULE\n", stderr);
        return 1;
    }
    VkDevice device = open_device();
    VkPipelineLayout layout = make_layout(device, count - 2, arguments + 2);
    print_statistics(device, compile(device, arguments[1], layout));
    return 0;
}
