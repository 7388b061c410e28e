/* Compiles a SPIR-V file with the bindings of walk.wgsl on the first Vulkan device, and prints the driver's
   statistics as "name = value" and then its assembly. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define MUST(call) \
    if ((call) != VK_SUCCESS) fail(#call)
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
#define EXTENSION(name) ((PFN_##name)vkGetDeviceProcAddr(device, #name))

enum { BINDINGS = 5, MOST_WORDS = 1 << 22, MOST_ENTRIES = 64 };

static void fail(const char *what) {
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
}

static VkDevice open_device(void) {
    VkApplicationInfo application = {TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo about_instance = {TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application};
    VkInstance instance;
    MUST(vkCreateInstance(&about_instance, NULL, &instance));
    uint32_t count = 1;
    VkPhysicalDevice card;
    MUST(vkEnumeratePhysicalDevices(instance, &count, &card));

    VkPhysicalDeviceFeatures features = {.robustBufferAccess = VK_TRUE, .shaderInt64 = VK_TRUE};
    VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR insight = {
        TYPE(PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR), .pipelineExecutableInfo = VK_TRUE};
    const char *extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
    VkDeviceQueueCreateInfo queue = {TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo about_device = {
        TYPE(DEVICE_CREATE_INFO),   .pNext = &insight,
        .queueCreateInfoCount = 1,  .pQueueCreateInfos = &queue,
        .enabledExtensionCount = 1, .ppEnabledExtensionNames = &extension,
        .pEnabledFeatures = &features};
    VkDevice device;
    MUST(vkCreateDevice(card, &about_device, NULL, &device));
    return device;
}

static VkPipelineLayout layout_of_walk(VkDevice device) {
    VkDescriptorSetLayoutBinding bindings[BINDINGS];
    for (uint32_t i = 0; i < BINDINGS; i++) {
        VkDescriptorType kind = i == 0 ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
        bindings[i] = (VkDescriptorSetLayoutBinding){i, kind, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL};
    }
    VkDescriptorSetLayoutCreateInfo about_set = {
        TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = BINDINGS, .pBindings = bindings};
    VkDescriptorSetLayout set;
    MUST(vkCreateDescriptorSetLayout(device, &about_set, NULL, &set));
    VkPipelineLayoutCreateInfo about_layout = {TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set};
    VkPipelineLayout layout;
    MUST(vkCreatePipelineLayout(device, &about_layout, NULL, &layout));
    return layout;
}

static VkPipeline compile(VkDevice device, const char *path) {
    static uint32_t words[MOST_WORDS];
    FILE *file = fopen(path, "rb");
    if (!file) fail(path);
    VkShaderModuleCreateInfo about_module = {
        TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = fread(words, 1, sizeof words, file), .pCode = words};
    if (!feof(file)) fail("reading all of the shader");
    VkShaderModule module;
    MUST(vkCreateShaderModule(device, &about_module, NULL, &module));
    VkComputePipelineCreateInfo about_pipeline = {
        TYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR | VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR,
        .stage = {TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = VK_SHADER_STAGE_COMPUTE_BIT, .module = module, .pName = "main"},
        .layout = layout_of_walk(device)};
    VkPipeline pipeline;
    MUST(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &about_pipeline, NULL, &pipeline));
    return pipeline;
}

static void print_statistics(VkDevice device, const VkPipelineExecutableInfoKHR *executable) {
    VkPipelineExecutableStatisticKHR statistics[MOST_ENTRIES];
    uint32_t count = MOST_ENTRIES;
    for (uint32_t i = 0; i < count; i++) {
        statistics[i] = (VkPipelineExecutableStatisticKHR){TYPE(PIPELINE_EXECUTABLE_STATISTIC_KHR)};
    }
    MUST(EXTENSION(vkGetPipelineExecutableStatisticsKHR)(device, executable, &count, statistics));
    for (uint32_t i = 0; i < count; i++) {
        printf("%s = %llu\n", statistics[i].name, (unsigned long long)statistics[i].value.u64);
    }
}

/* The first call gives the sizes of the texts, and the second the one that has been given room. */
static void print_assembly(VkDevice device, const VkPipelineExecutableInfoKHR *executable) {
    VkPipelineExecutableInternalRepresentationKHR texts[MOST_ENTRIES];
    uint32_t count = MOST_ENTRIES;
    for (uint32_t i = 0; i < count; i++) {
        texts[i] = (VkPipelineExecutableInternalRepresentationKHR){TYPE(PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR)};
    }
    MUST(EXTENSION(vkGetPipelineExecutableInternalRepresentationsKHR)(device, executable, &count, texts));
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(texts[i].name, "Assembly") == 0) {
            texts[i].pData = malloc(texts[i].dataSize);
            MUST(EXTENSION(vkGetPipelineExecutableInternalRepresentationsKHR)(device, executable, &count, texts));
            puts(texts[i].pData);
            return;
        }
    }
    fail("finding the assembly");
}

int main(int count, char **arguments) {
    if (count != 2) fail("usage: disassemble FILE.spv");
    VkDevice device = open_device();
    VkPipelineExecutableInfoKHR executable = {TYPE(PIPELINE_EXECUTABLE_INFO_KHR), .pipeline = compile(device, arguments[1])};
    print_statistics(device, &executable);
    print_assembly(device, &executable);
}
